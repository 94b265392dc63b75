import { deserialize, serialize } from "node:v8";
import { isRecord, type Row, setKey, WholeFloat } from "@vecferry/core";

/** V8's format keeps bigints and typed arrays, but no class of ours: a whole float travels as a boxed number. */
function mapLeaves(value: unknown, leaf: (value: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, leaf));
  if (!isRecord(value)) return leaf(value);

  const mapped: Record<string, unknown> = {};
  for (const key of Object.keys(value).sort()) setKey(mapped, key, mapLeaves(value[key], leaf));
  return mapped;
}

/** Equal bytes mean equal rows. Equal rows mostly have equal bytes, whatever the order of their keys. */
export function rowToBytes(row: Row): Buffer {
  return serialize(mapLeaves(row, (leaf) => (leaf instanceof WholeFloat ? Object(leaf.value) : leaf)));
}

export function rowFromBytes(bytes: Buffer): Row {
  return mapLeaves(deserialize(bytes), (leaf) =>
    leaf instanceof Number ? new WholeFloat(+leaf) : leaf,
  ) as Row;
}
