import { isRecord, setKey, type Value, WholeFloat } from "./value.ts";

/** A value as programs like it: every float is a `number`. */
export type PlainValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Float32Array
  | Float64Array
  | PlainValue[]
  | PlainRow;

export interface PlainRow {
  [column: string]: PlainValue;
}

const WHOLE_FLOATS = Symbol.for("vecferry.wholeFloats");

type Marked = { [WHOLE_FLOATS]?: Set<string | number> };

/**
 * Replaces each `WholeFloat` by its number, in place. The list or object that held it remembers, out of sight,
 * so a row that is read and handed to a writer keeps its `1.0`.
 * @internal
 */
export function toPlain(value: Value): PlainValue {
  if (typeof value !== "object" || value === null) return value;

  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) unwrap(value, index, value[index] as Value);
  } else if (isRecord(value)) {
    for (const key of Object.keys(value)) unwrap(value, key, value[key] as Value);
  } else if (value instanceof WholeFloat) {
    return value.value;
  }
  return value as PlainValue;
}

function unwrap(holder: object & Marked, key: string | number, member: Value): void {
  if (typeof member !== "object" || member === null) return;

  const plain = toPlain(member);
  if (typeof plain !== "number") return;

  if (!holder[WHOLE_FLOATS]) Object.defineProperty(holder, WHOLE_FLOATS, { value: new Set() });
  holder[WHOLE_FLOATS]?.add(key);
  setKey(holder as Record<string, number>, String(key), plain);
}

/**
 * A member of a list or object, as a `WholeFloat` if the list holds floats or `toPlain` found one there.
 * @internal
 */
export function memberOf(holder: object, key: string | number): unknown {
  const member = (holder as Record<string | number, unknown>)[key];
  if (!Number.isSafeInteger(member)) return member;

  const wasFloat =
    holder instanceof Float32Array ||
    holder instanceof Float64Array ||
    (holder as Marked)[WHOLE_FLOATS]?.has(key);
  return wasFloat ? new WholeFloat(member as number) : member;
}
