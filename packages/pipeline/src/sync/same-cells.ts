// Most rows of a pass are unchanged. Comparing their bytes where they lie is many times quicker than making objects
// of them, and keeps a pass near the speed of reading. A "no" here only means that the full comparison must decide.
import { fieldKind } from "@vecferry/core";
import { type Data, DataType, type Field, type RecordBatch } from "apache-arrow";
import { sameJsonText } from "./same-json-text.ts";

export type SameCells = (left: number, right: number) => boolean;

const NEVER: SameCells = () => false;

/** Makes the function that tells whether a row of one batch is certainly equal to a row of the other. */
export function sameRows(left: RecordBatch, right: RecordBatch): SameCells {
  return sameMembers(left.data, right.data);
}

function sameMembers(left: Data, right: Data): SameCells {
  const [ours, theirs] = [left.type.children, right.type.children] as [Field[], Field[]];
  if (ours.length !== theirs.length) return NEVER;

  const members = ours.map((field, at) => {
    const other = theirs[at] as Field;
    const alike = field.name === other.name && fieldKind(field) === fieldKind(other);
    return alike ? sameCells(field, left.children[at] as Data, right.children[at] as Data) : NEVER;
  });
  return (ours, theirs) => {
    for (const same of members) if (!same(ours, theirs)) return false;
    return true;
  };
}

function sameCells(field: Field, left: Data, right: Data): SameCells {
  const same = String(left.type) === String(right.type) ? sameValues(field, left, right) : NEVER;
  if (left.nullCount === 0 && right.nullCount === 0) return same;

  return (ours, theirs) =>
    left.getValid(ours) ? right.getValid(theirs) && same(ours, theirs) : !right.getValid(theirs);
}

function sameValues(field: Field, left: Data, right: Data): SameCells {
  const { type } = left;
  if (DataType.isStruct(type)) return sameMembers(left, right);
  if (DataType.isInt(type)) return (ours, theirs) => left.values[ours] === right.values[theirs];

  if (DataType.isUtf8(type)) {
    const [ourBytes, theirBytes] = [bytesOf(left), bytesOf(right)];
    return sameSpans(left, right, (ours, theirs, length) =>
      fieldKind(field) === "json"
        ? sameJsonText(ourBytes, ours, theirBytes, theirs, length)
        : ourBytes.compare(theirBytes, theirs, theirs + length, ours, ours + length) === 0,
    );
  }
  if (!DataType.isList(type)) return NEVER;

  const [ourItems, theirItems] = [left.children[0], right.children[0]] as [Data, Data];
  const isNumeric = DataType.isFloat(ourItems.type) || DataType.isInt(ourItems.type);
  if (isNumeric && ourItems.nullCount === 0 && theirItems.nullCount === 0) {
    const [ourBytes, theirBytes] = [bytesOf(ourItems), bytesOf(theirItems)];
    const size = ourItems.values.BYTES_PER_ELEMENT;
    return sameSpans(
      left,
      right,
      (ours, theirs, length) =>
        ourBytes.compare(
          theirBytes,
          theirs * size,
          (theirs + length) * size,
          ours * size,
          (ours + length) * size,
        ) === 0,
    );
  }

  const sameItem = sameCells(type.children[0] as Field, ourItems, theirItems);
  return sameSpans(left, right, (ours, theirs, length) => {
    for (let at = 0; at < length; at++) if (!sameItem(ours + at, theirs + at)) return false;
    return true;
  });
}

/** For cells of varying length. `same` gets where both begin, if their lengths are equal. */
function sameSpans(
  left: Data,
  right: Data,
  same: (ours: number, theirs: number, length: number) => boolean,
): SameCells {
  const [ourOffsets, theirOffsets] = [left.valueOffsets, right.valueOffsets] as [Int32Array, Int32Array];

  return (ours, theirs) => {
    const ourStart = ourOffsets[ours] as number;
    const theirStart = theirOffsets[theirs] as number;
    const length = (ourOffsets[ours + 1] as number) - ourStart;
    return length === (theirOffsets[theirs + 1] as number) - theirStart && same(ourStart, theirStart, length);
  };
}

function bytesOf({ values }: Data): Buffer {
  const view = values as ArrayBufferView;
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}
