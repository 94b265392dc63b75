import { getKey, isRecord, type Row, type Value } from "./value.ts";

/**
 * The value at a path through objects. It is undefined when a key is absent.
 * @internal
 */
export function valueAt(row: Row, path: readonly string[]): Value | undefined {
  let value: Value | undefined = row;
  for (const key of path) value = isRecord(value) ? getKey(value, key) : undefined;
  return value;
}
