// The option `vectors` names NumPy files whose rows belong, by position, to the rows of the source.
import {
  castBatch,
  fileError,
  isRecord,
  makeBatch,
  mergeSchemas,
  type PlainJson,
  type Reject,
  type Row,
  readRows,
  stringifyJson,
  takeRows,
  type Value,
  VecferryError,
} from "@vecferry/core";
import { type Field, type RecordBatch, Schema } from "apache-arrow";
import { onFile } from "../errors.ts";
import type { ReadContext } from "../format.ts";
import { factsOf, type InputSet } from "../input/input-set.ts";
import type { FileFacts } from "../input/locate-input.ts";
import type { RandomAccess } from "../input/random-access.ts";
import { readHeader } from "./header.ts";
import { NpyArray } from "./npy-array.ts";
import { headerOf, vectorField } from "./reader.ts";

/** `start` and `end` count the rows of all the vector files together. A null file is a pipe. */
type VectorFile = { file: FileFacts | null; start: number; end: number };

/** The vectors for one file of rows. */
export type VectorShare = { start: number; end: number; files: VectorFile[] };

export interface VectorSurvey {
  field: Field;
  files: VectorFile[];
}

export function surveyVectors(inputs: InputSet, context: ReadContext): Promise<VectorSurvey> {
  return inputs.attempt(async () => {
    const files: VectorFile[] = [];
    const schemas: Schema[] = [];

    for (const file of await inputs.list(context.notify, context.signal)) {
      const input = inputs.open(file, context.signal);
      const header = await onFile("read", input.name, () => headerOf(input));
      const start = files.at(-1)?.end ?? 0;
      files.push({ file: factsOf(file), start, end: start + header.rows });
      schemas.push(new Schema([vectorField(header, context.settings)]));
    }
    return { files, field: mergeSchemas(...(schemas as [Schema])).fields[0] as Field };
  });
}

/** Shares the vectors out among files that have these numbers of rows. Counts that differ are an error. */
export function shareVectors(
  vectors: VectorSurvey,
  rowCounts: readonly number[],
  name: string,
): VectorShare[] {
  let end = 0;
  const shares = rowCounts.map((rows) => {
    const start = end;
    end += rows;
    return { start, end, files: vectors.files.filter((file) => file.end > start && file.start < end) };
  });

  const count = vectors.files.at(-1)?.end ?? 0;
  if (end === count) return shares;

  const [rows, found] = [end, count].map((each) => each.toLocaleString("en-US"));
  const hint = end === count - 1 ? " (if the first line is a row and not a header, set header=false)" : "";
  throw new VecferryError(
    "mismatch",
    `it has ${rows} rows and ${name} has ${found} vectors; they are paired by position, so the counts must be equal${hint}`,
  );
}

/** Reads the vectors for the rows of one file. Positions count that file's rows from 0, bad ones too. */
export class VectorReader {
  private current: { entry: VectorFile; access: RandomAccess; array: NpyArray } | undefined;

  constructor(
    private readonly share: VectorShare,
    private readonly field: Field,
    private readonly inputs: InputSet,
    private readonly context: ReadContext,
  ) {}

  /** The vectors at the first of these positions: at least one, and as many as make a batch of the usual size. */
  async vectorsAt(positions: readonly number[]): Promise<RecordBatch> {
    const first = this.share.start + (positions[0] as number);
    const { entry, array } = await this.openAt(first);
    const taken = positions
      .slice(0, array.batchRows)
      .map((position) => this.share.start + position - first)
      .filter((offset) => first + offset < entry.end && offset < 2 * array.batchRows);

    const span = (taken.at(-1) as number) + 1;
    const name = entry.file?.name ?? this.inputs.name;
    const start = first - entry.start;
    const column = await onFile("read", name, () => array.column(start, start + span));
    const stored = new Schema([vectorField(array.header, this.context.settings)]);
    const batch = makeBatch(stored, [column], span);
    return castBatch(span === taken.length ? batch : takeRows(batch, taken), new Schema([this.field]));
  }

  /** A rejected row keeps its vector, so that it can be mended and loaded by itself. */
  async addTo(reject: Reject): Promise<Reject> {
    const [vector] = readRows(await this.vectorsAt([reject.row - 1])) as [Row];
    if (typeof reject.value !== "string") return { ...reject, value: { ...reject.value, ...vector } };

    const layout = isRecord(reject.layout as Value) ? (reject.layout as Record<string, PlainJson>) : {};
    return { ...reject, layout: { ...layout, added: stringifyJson(vector, { nonFinite: true }) } };
  }

  /** Call it after the last row, with the number of rows that the file turned out to have. */
  async finish(rows: number): Promise<void> {
    if (rows !== this.share.end - this.share.start) throw countChanged();
    for (const { file } of this.share.files) await this.checkUnchanged(file);
  }

  async close(): Promise<void> {
    await this.current?.access.close();
    this.current = undefined;
  }

  private async openAt(row: number) {
    const entry = this.share.files.find(({ start, end }) => start <= row && row < end);
    if (!entry || row >= this.share.end) throw countChanged();
    if (this.current?.entry === entry) return this.current;

    await this.close();
    await this.checkUnchanged(entry.file);
    const input = this.inputs.open(entry.file, this.context.signal);
    const access = await onFile("read", input.name, () => input.open());
    try {
      this.current = { entry, access, array: new NpyArray(access, await readHeader(access)) };
      return this.current;
    } catch (error) {
      await access.close();
      throw fileError(error, "read", input.name);
    }
  }

  private checkUnchanged(file: FileFacts | null): Promise<void> {
    return onFile("read", file?.name ?? "", () => this.inputs.checkUnchanged(file, this.context.signal));
  }
}

function countChanged(): VecferryError {
  return new VecferryError("mismatch", "its rows no longer pair up with the vectors; run the job again");
}
