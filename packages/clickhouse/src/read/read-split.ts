import {
  BATCH_TARGET,
  makeBatch,
  type ReadOptions,
  reportReject,
  takeRows,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { type Request, readResult } from "../client/connection.ts";
import type { Settings } from "../options.ts";
import type { Column } from "../types/column.ts";
import { type Layout, layoutColumns, layoutSchema } from "../types/layout.ts";
import { marksColumn } from "../types/null-marks.ts";
import { decodeBatch, findBrokenText, selectSql } from "./decode-batch.ts";
import type { Relation } from "./relation.ts";

export interface SplitSpec {
  id: string;
  layout: Layout;
  /** A WHERE clause, or nothing. */
  where: string;
  /** An ORDER BY clause that leaves no ties between different rows. */
  order?: string;
  limit?: number;
}

/** Rows of a block that holds lists, which may be vectors of several kilobytes. */
const WIDE_BLOCK_ROWS = 1024;

const READ_WISHES: Settings = {
  output_format_arrow_compression_method: "none",
  output_format_arrow_fixed_string_as_fixed_byte_array: "1",
  output_format_json_quote_64bit_integers: "0",
  output_format_json_quote_denormals: "1",
  cancel_http_readonly_queries_on_client_close: "1",
};

/** The expressions that a split selects. */
export function selectList(layout: Layout, columns: readonly Column[]): string[] {
  return [...columns, ...(layout.marks ? [marksColumn()] : [])].map(selectSql);
}

export async function countRows(
  relation: Relation,
  where: string,
  signal: AbortSignal | undefined,
): Promise<number> {
  const [row] = await relation.connection.rows<"_rows">(
    await relation.select("count() AS _rows", where, signal),
  );
  return Number(row?._rows ?? 0);
}

export async function* readSplit(
  relation: Relation,
  split: SplitSpec,
  options: ReadOptions,
): AsyncGenerator<RecordBatch> {
  const { signal, onReject, onCursor } = options;
  const columns = layoutColumns(split.layout, relation.config);
  const schema = layoutSchema(split.layout, columns);

  if (columns.length === 0) {
    const rows = Math.min(await countRows(relation, split.where, signal), split.limit ?? Infinity);
    for (let left = rows; left > 0; left -= 2 ** 20) yield makeBatch(schema, [], Math.min(left, 2 ** 20));
    return;
  }

  const blockRows = columns.some(({ scalar }) => !scalar) ? WIDE_BLOCK_ROWS : 2 * BATCH_TARGET.rows;
  const request = async (offset: number): Promise<Request> => {
    const limit = split.limit === undefined ? "" : `LIMIT ${split.limit - offset}`;
    const clauses = [split.where, split.order, limit, offset > 0 && `OFFSET ${offset}`]
      .filter(Boolean)
      .join(" ");
    const select = await relation.select(selectList(split.layout, columns).join(", "), clauses, signal);

    const wishes = {
      ...READ_WISHES,
      max_block_size: String(blockRows),
      max_query_size: String(Buffer.byteLength(select.sql) + 262_144),
      // One thread mostly picks the same rows each time, so that a copy with a limit can be verified.
      ...(limit && !split.order && { max_threads: "1" }),
    };
    return { ...select, wishes };
  };

  let position = Number(options.cursor ?? 0);
  for await (const wire of readWithRetry(relation, request, position, split.order !== undefined, signal)) {
    const batch = decodeBatch(wire, schema, columns);
    const rejects = findBrokenText(batch);
    for (const reject of rejects) await reportReject({ ...reject, row: position + reject.row + 1 }, onReject);

    position += batch.numRows;
    if (rejects.length === batch.numRows) continue;

    const broken = new Set(rejects.map(({ row }) => row));
    throwIfAborted(signal);
    if (split.order) onCursor?.(position);
    yield broken.size > 0
      ? takeRows(
          batch,
          [...Array(batch.numRows).keys()].filter((row) => !broken.has(row)),
        )
      : batch;
  }
}

/** Starts again after a transient failure: at the row it had reached if the order is fixed, else only before the first. */
async function* readWithRetry(
  { connection }: Relation,
  request: (offset: number) => Promise<Request>,
  start: number,
  ordered: boolean,
  signal: AbortSignal | undefined,
): AsyncGenerator<RecordBatch> {
  let batches: AsyncGenerator<RecordBatch> | undefined;
  let position = start;

  const next = async () => {
    try {
      batches ??= (await readResult(await connection.send(await request(position)))).batches;
      return await batches.next();
    } catch (error) {
      batches = undefined;
      if (ordered || position === 0 || !(error instanceof VecferryError) || !error.transient) throw error;

      const remedy = "run the job again, or set ordered=true so that a read can go on where it broke";
      throw error.amend(`${error.message} It had sent ${position} rows in no fixed order; ${remedy}.`, {
        transient: false,
      });
    }
  };

  try {
    for (;;) {
      const { done, value } = await connection.retry(next, signal);
      if (done) return;
      position += value.numRows;
      yield value;
    }
  } finally {
    await batches?.return(undefined);
  }
}
