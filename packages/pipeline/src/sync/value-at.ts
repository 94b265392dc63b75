import { getKey, isRecord, type Row, type Value } from "@vecferry/core";

/** The value at a path through objects. It is undefined when a key is absent. */
export function valueAt(row: Row, path: readonly string[]): Value | undefined {
  return path.reduce<Value | undefined>(
    (value, key) => (isRecord(value) ? getKey(value, key) : undefined),
    row,
  );
}
