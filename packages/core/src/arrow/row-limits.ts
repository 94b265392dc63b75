import { type Data, DataType } from "apache-arrow";
import { LIMITS, TOO_MANY_VALUES } from "../limits.ts";
import { isListType } from "../schema/arrow-types.ts";
import { valueError } from "../values/value-error.ts";
import { startReader } from "./read-stored.ts";

interface Size {
  bytes: number;
  values: number;
}

/**
 * Wraps the reader of a column, so that a value past the limits of a row is refused before it fills the heap. A
 * column that is within them as a whole, as nearly all are, is read at no extra cost.
 */
export function withinRowLimits<T>(data: Data, read: (index: number) => T): (index: number) => T {
  if (excess(data, 0, data.length) === undefined) return read;

  return (index) => {
    const problem = excess(data, index, index + 1);
    if (problem !== undefined) throw valueError(problem);
    return read(index);
  };
}

function excess(data: Data, start: number, end: number): string | undefined {
  const size = { bytes: 0, values: 0 };
  measure(data, start, end, size);

  if (size.values > LIMITS.rowValues) return `the row holds ${TOO_MANY_VALUES}`;
  if (size.bytes <= LIMITS.rowBytes) return undefined;
  return `the row is larger than the limit of ${LIMITS.rowBytes / 2 ** 20} MiB; only Parquet and Arrow files take it`;
}

/** Adds what lies inside a range of slots, going by the offsets alone. */
function measure(data: Data, start: number, end: number, size: Size): void {
  const type: DataType = data.type;
  if (start === end) return;

  if (DataType.isStruct(type)) {
    size.values += (end - start) * data.children.length;
    for (const child of data.children) measure(child, start, end, size);
  } else if (isListType(type) || DataType.isMap(type)) {
    const child = data.children[0] as Data;
    const startOf = startReader(data);
    const [first, last] = [startOf(start), startOf(end)];

    // A list of floats is read as a view of the batch, so only its bytes count.
    if (DataType.isFloat(child.type)) size.bytes += (last - first) * child.ArrayType.BYTES_PER_ELEMENT;
    else size.values += last - first;
    measure(child, first, last, size);
  } else if (data.valueOffsets && !DataType.isUnion(type)) {
    size.bytes += Number(data.valueOffsets[end]) - Number(data.valueOffsets[start]);
  }
}
