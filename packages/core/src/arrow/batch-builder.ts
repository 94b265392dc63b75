import { type Data, makeData, RecordBatch, Schema, Struct } from "apache-arrow";
import { copyValue } from "../values/copy-value.ts";
import { buildData } from "./build-data.ts";
import { type Cell, structParser } from "./cell-parser.ts";

/**
 * The size at which a source should cut a batch: large enough to be cheap, small enough to keep memory flat.
 * @internal
 */
export const BATCH_TARGET = { rows: 4096, bytes: 4 * 1024 * 1024 } as const;

export interface BatchBuilder {
  /**
   * Adds a row, or throws a value error that names the column and adds nothing. Typed arrays are not copied
   * until `flush`, unless the builder was made with `copiesArrays`.
   */
  add(row: object): void;
  readonly rows: number;
  /** The batch has reached `BATCH_TARGET`. */
  readonly full: boolean;
  /** Returns the rows added since the last call. */
  flush(): RecordBatch;
}

/** Builds batches of one schema from plain rows, and checks each value against its column. */
export function createBatchBuilder(schema: Schema, { copiesArrays = false } = {}): BatchBuilder {
  const parse = structParser(schema.fields);
  let rows: Cell[][] = [];
  let bytes = 0;

  return {
    add(row) {
      const cells = parse(row);
      rows.push(copiesArrays ? copyArrays(cells) : cells);
      bytes += roughBytes(cells);
    },
    get rows() {
      return rows.length;
    },
    get full() {
      return rows.length >= BATCH_TARGET.rows || bytes >= BATCH_TARGET.bytes;
    },
    flush() {
      const { children, length } = buildData(new Struct(schema.fields), rows);
      rows = [];
      bytes = 0;
      return makeBatch(schema, children, length);
    },
  };
}

/** Replaces, in place, each typed array in the cells by a copy. */
function copyArrays(cells: Cell[]): Cell[] {
  for (let index = 0; index < cells.length; index++) {
    const cell = cells[index];
    if (Array.isArray(cell)) copyArrays(cell);
    else if (ArrayBuffer.isView(cell)) cells[index] = copyValue(cell) as Cell;
  }
  return cells;
}

function roughBytes(cell: Cell): number {
  if (typeof cell === "string") return cell.length + 4;
  if (ArrayBuffer.isView(cell)) return cell.byteLength + 4;
  return Array.isArray(cell) ? cell.reduce<number>((sum, item) => sum + roughBytes(item), 4) : 8;
}

/** One batch of all the rows. */
export function buildBatch(schema: Schema, rows: Iterable<object>): RecordBatch {
  const builder = createBatchBuilder(schema);
  for (const row of rows) builder.add(row);
  return builder.flush();
}

/** RecordBatch's constructor takes time by the square of the columns: seconds for each batch at the limit. */
const WIDE_COLUMNS = 200;

/**
 * A batch from one column for each field of the schema.
 * @internal
 */
export function makeBatch(schema: Schema, children: Data[], length: number): RecordBatch {
  const data = makeData({ type: new Struct(schema.fields), length, nullCount: 0, children });
  if (children.length < WIDE_COLUMNS || children.some((child) => child.length !== length))
    return new RecordBatch(schema, data);

  return Object.assign(new RecordBatch(new Schema(), undefined), { schema, data });
}
