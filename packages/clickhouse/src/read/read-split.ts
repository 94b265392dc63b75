import {
  BATCH_TARGET,
  makeBatch,
  type ReadOptions,
  reportReject,
  sliceRows,
  takeRows,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import type { Data, RecordBatch } from "apache-arrow";
import { type Connection, type Request, readResult } from "../client/connection.ts";
import type { Settings } from "../options.ts";
import { type Column, holdsFloatList } from "../types/column.ts";
import { type Layout, layoutColumns, layoutSchema } from "../types/layout.ts";
import { marksColumn } from "../types/null-marks.ts";
import { decodeBatch, findBrokenText } from "./decode-batch.ts";
import { rowHash } from "./plan-splits.ts";
import { ReadPosition } from "./read-position.ts";
import type { FinalForm, Relation } from "./relation.ts";
import { comparableSql, selectSql } from "./select-column.ts";

export interface SplitSpec {
  id: string;
  layout: Layout;
  /** A WHERE clause, or nothing. */
  where: string;
  /** An ORDER BY clause that leaves no ties between different rows. */
  order?: string;
  limit?: number;
  /** The plan has decided to read merged rows. */
  final?: FinalForm;
}

/** Rows of a block that holds lists, which may be vectors of several kilobytes. */
const WIDE_BLOCK_ROWS = 1024;

const READ_WISHES: Settings = {
  output_format_arrow_fixed_string_as_fixed_byte_array: "1",
  output_format_binary_write_json_as_string: "0",
  // The text of a JSON value is part of a row's hash, and so of the order that a checkpoint relies on.
  output_format_json_quote_64bit_integers: "0",
  output_format_json_quote_denormals: "1",
  cancel_http_readonly_queries_on_client_close: "1",
};

function withMarks(layout: Layout, columns: readonly Column[]): Column[] {
  return [...columns, ...(layout.marks ? [marksColumn()] : [])];
}

/** The hash of all that a split reads of a row. */
export function contentHash(layout: Layout, columns: readonly Column[]): string {
  return rowHash(withMarks(layout, columns).map(comparableSql));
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
  source: Relation,
  split: SplitSpec,
  options: ReadOptions,
): AsyncGenerator<RecordBatch> {
  const { signal, onReject, onCursor } = options;
  const relation = source.withFinal(split.final);
  const columns = layoutColumns(split.layout, relation.config);
  const schema = layoutSchema(split.layout, columns);

  if (columns.length === 0) {
    const rows = Math.min(await countRows(relation, split.where, signal), split.limit ?? Infinity);
    for (let left = rows; left > 0; left -= 2 ** 20) yield makeBatch(schema, [], Math.min(left, 2 ** 20));
    return;
  }

  const position = new ReadPosition(options.cursor);
  const open = () => readFrom(relation, split, columns, position, signal);

  for await (const wire of readWithRetry(
    relation.connection,
    open,
    position,
    split.order !== undefined,
    signal,
  )) {
    const batch = decodeBatch(wire, schema, columns, split.layout.marks);
    const rejects = findBrokenText(batch);
    for (const reject of rejects)
      await reportReject({ ...reject, row: position.rows + reject.row + 1 }, onReject);

    position.advance(batch.numRows, split.order ? hashesOf(wire) : undefined);
    if (rejects.length === batch.numRows) continue;

    const broken = new Set(rejects.map(({ row }) => row));
    throwIfAborted(signal);
    if (split.order) onCursor?.(position.cursor);
    yield broken.size > 0
      ? takeRows(
          batch,
          [...Array(batch.numRows).keys()].filter((row) => !broken.has(row)),
        )
      : batch;
  }
}

/** The last column of an ordered read. */
function hashesOf({ data, numRows }: RecordBatch): Uint32Array {
  return (data.children.at(-1) as Data).values.subarray(0, numRows);
}

/** One query for the rest of a split. It fails if the rows before `position` are no longer those that were read. */
async function* readFrom(
  relation: Relation,
  split: SplitSpec,
  columns: readonly Column[],
  position: ReadPosition,
  signal: AbortSignal | undefined,
): AsyncGenerator<RecordBatch> {
  const { connection } = relation;
  const hash = `toUInt32(${contentHash(split.layout, columns)})`;

  const request = async (list: string, window: string): Promise<Request> => {
    const select = await relation.select(
      list,
      [split.where, split.order, window].filter(Boolean).join(" "),
      signal,
    );
    const wishes = {
      ...select.wishes,
      ...READ_WISHES,
      output_format_arrow_compression_method: connection.compresses(columns.some(holdsFloatList))
        ? "zstd"
        : "none",
      max_block_size: String(columns.some(({ scalar }) => !scalar) ? WIDE_BLOCK_ROWS : 2 * BATCH_TARGET.rows),
      // One thread mostly picks the same rows each time, so that a copy with a limit can be verified.
      ...(split.limit !== undefined && !split.order && { max_threads: "1" }),
    };
    return { ...select, wishes };
  };

  if (position.rows > 0) {
    const prefix = await request(`${hash} AS _hash`, `LIMIT ${position.rows}`);
    const sql = `SELECT count() AS _rows, toUInt32(sum(_hash)) AS _sum FROM (${prefix.sql})`;
    const [found] = await connection.rows<"_rows" | "_sum">({ ...prefix, sql });
    position.confirmPrefix(Number(found?._rows), Number(found?._sum));
  }

  // The last row is read again, because the table may change between that check and this query.
  let repeatsRow = position.rows > 0;
  const offset = Math.max(0, position.rows - 1);
  const window = [
    split.limit !== undefined && `LIMIT ${split.limit - offset}`,
    offset > 0 && `OFFSET ${offset}`,
  ];
  const list = [
    ...withMarks(split.layout, columns).map((column) => selectSql(column)),
    ...(split.order ? [hash] : []),
  ];

  const answer = await connection.send(await request(list.join(", "), window.filter(Boolean).join(" ")));
  for await (const batch of (await readResult(answer)).batches) {
    if (batch.numRows === 0) continue;
    if (!repeatsRow) {
      yield batch;
      continue;
    }

    position.confirmLast(hashesOf(batch)[0]);
    repeatsRow = false;
    if (batch.numRows > 1) yield takeRows(sliceRows(batch, 1), Array(batch.numRows - 1).keys());
  }
  if (repeatsRow) position.confirmLast(undefined);
}

/** Starts again after a transient failure: at the row it had reached if the order is fixed, else only before the first. */
async function* readWithRetry(
  connection: Connection,
  open: () => AsyncGenerator<RecordBatch>,
  position: ReadPosition,
  ordered: boolean,
  signal: AbortSignal | undefined,
): AsyncGenerator<RecordBatch> {
  let batches: AsyncGenerator<RecordBatch> | undefined;

  const next = async () => {
    try {
      batches ??= open();
      return await batches.next();
    } catch (error) {
      batches = undefined;
      if (ordered || position.rows === 0 || !(error instanceof VecferryError) || !error.transient)
        throw error;

      const remedy = "run the job again, or set ordered=true so that a read can go on where it broke";
      throw error.amend(`${error.message} It had sent ${position.rows} rows in no fixed order; ${remedy}.`, {
        transient: false,
      });
    }
  };

  try {
    for (;;) {
      const { done, value } = await connection.retry(next, signal);
      if (done) return;
      yield value;
    }
  } finally {
    await batches?.return(undefined);
  }
}
