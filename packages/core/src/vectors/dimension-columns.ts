import type { Row } from "../values/value.ts";
import { describeValue, valueError } from "../values/value-error.ts";
import { elementNumber } from "./sparse-vector.ts";

/** Rows without a schema may bring new keys for ever, so only this many are remembered. */
const MAX_REMEMBERED_COLUMNS = 100_000;

/** Whether a name is a pattern such as `dim_*`, whose one star stands for the number of a dimension. */
export function isColumnPattern(name: string): boolean {
  return name.split("*").length === 2;
}

/** A vector that is stored as one column for each dimension. The columns are ordered by their numbers. */
export class DimensionColumns {
  private readonly prefix: string;
  private readonly suffix: string;
  private readonly numbers = new Map<string, number>();

  constructor(readonly pattern: string) {
    [this.prefix = "", this.suffix = ""] = pattern.toLowerCase().split("*");
  }

  has(column: string): boolean {
    return this.numberOf(column) >= 0;
  }

  /** The row's vector. It is undefined if the row has none of the columns, and null if they are all null. */
  read(row: Row): Float64Array | null | undefined {
    const columns = Object.keys(row).filter((column) => this.has(column));
    if (columns.length === 0) return undefined;
    if (columns.every((column) => row[column] === null)) return null;

    const first = columns.reduce((least, column) => Math.min(least, this.numberOf(column)), Infinity);
    const vector = new Float64Array(columns.length);
    const filled = new Uint8Array(columns.length);

    for (const column of columns) {
      const at = this.numberOf(column) - first;
      const value = elementNumber(row[column]);
      if (Number.isNaN(value) && typeof row[column] !== "number")
        throw valueError(`the dimension "${column}" is ${describeValue(row[column])}, which is not a number`);
      vector[at] = value;
      filled[at] = 1;
    }

    const gap = filled.indexOf(0);
    if (gap < 0) return vector;
    throw valueError(`the row has no column "${this.pattern.replace("*", String(first + gap))}"`);
  }

  /** It is -1 for a column that does not match. */
  private numberOf(column: string): number {
    const known = this.numbers.get(column);
    if (known !== undefined) return known;

    const name = column.toLowerCase();
    const digits = name.slice(this.prefix.length, name.length - this.suffix.length);
    const matches = name.startsWith(this.prefix) && name.endsWith(this.suffix) && /^\d+$/.test(digits);
    const number = matches ? Number(digits) : -1;
    if (this.numbers.size < MAX_REMEMBERED_COLUMNS) this.numbers.set(column, number);
    return number;
  }
}
