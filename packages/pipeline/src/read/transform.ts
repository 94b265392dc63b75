import {
  batchesOf,
  conversionCheck,
  createBatchBuilder,
  inputItems,
  isRecord,
  type NoticeHandler,
  optionError,
  type PlainRow,
  type RejectHandler,
  type Row,
  type RowInput,
  readRows,
  toPlain,
  toReject,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import type { RowStep, StepOutput } from "./row-step.ts";
import { transformedSchema } from "./transformed-schema.ts";

/**
 * Turns a batch of rows into the rows to write: as many, fewer or more. A resumed job may call it again for rows
 * that it has seen, and must get as many back in the same order.
 */
export type Transform = (rows: PlainRow[], context: { signal?: AbortSignal }) => RowInput | Promise<RowInput>;

/** Runs a user's transform over batches, and builds its rows into batches of one schema. */
export class Transformer implements RowStep {
  constructor(
    private readonly transform: Transform,
    /** Unless it is given, the first rows that come out decide it. */
    public schema: Schema | undefined,
    private readonly context: {
      schemaless: boolean;
      isGuess: boolean;
      signal?: AbortSignal;
      onNotice?: NoticeHandler;
    },
  ) {}

  async apply(input: RecordBatch, onReject: RejectHandler): Promise<StepOutput> {
    if (input.numRows === 0) return { batch: input, origins: [] };

    const given = readRows(input).map((row) => toPlain(row) as PlainRow);
    const indices = new Map<object, number>(given.map((row, index) => [row, index]));
    const rows = await collect(await this.transform(given, { signal: this.context.signal }));
    if (rows.length === 0) return { batch: input.slice(0, 0), origins: [] };

    this.schema ??= transformedSchema(input, rows, this.context.schemaless);
    const builder = createBatchBuilder(this.schema);
    const { isGuess, onNotice = () => {} } = this.context;
    const reportConversions = conversionCheck(this.schema, { isGuess, onNotice });
    const origins: number[] = [];

    for (const [index, row] of rows.entries()) {
      const origin = indices.get(row) ?? (rows.length === input.numRows ? index : 0);
      try {
        builder.add(row);
        origins.push(origin);
        reportConversions(row);
      } catch (error) {
        const reject = toReject(error, origin + 1, row as Row);
        const reason = `${reject.reason} (in the transform's output, whose types the schema option sets)`;
        await onReject({ ...reject, reason });
      }
    }
    return { batch: builder.flush(), origins };
  }
}

async function collect(output: RowInput): Promise<object[]> {
  const misuse = () =>
    optionError(
      "The transform must return its rows: an array of objects, or Arrow data. It is given a batch of rows at a time, as in (rows) => rows.map(…).",
    );
  if (typeof output !== "object" || output === null) throw misuse();
  if (!batchesOf(output) && !(Symbol.iterator in output || Symbol.asyncIterator in output)) throw misuse();

  const rows: object[] = [];
  for await (const item of inputItems(output)) {
    const batches = batchesOf(item);
    if (!batches && !isRecord(item)) throw misuse();
    for (const row of batches?.flatMap(readRows) ?? [item]) rows.push(row);
  }
  return rows;
}
