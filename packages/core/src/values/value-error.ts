import { VecferryError } from "../vecferry-error.ts";
import { isRecord } from "./value.ts";

/** A value that cannot be stored exactly. Whoever knows the row turns it into a reject. */
export function valueError(reason: string, column?: string): VecferryError {
  return new VecferryError("invalid_row", reason, { column });
}

/** @internal */
export function isValueError(error: unknown): error is VecferryError {
  return error instanceof VecferryError && error.code === "invalid_row";
}

/**
 * Puts `key` in front of the column that a value error names. Other errors pass unchanged.
 * @internal
 */
export function inColumn(error: unknown, key: string): unknown {
  if (!isValueError(error)) return error;
  return valueError(error.message, error.column === undefined ? key : `${key}.${error.column}`);
}

/**
 * A short description of a value, for a message.
 * @internal
 */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return `the text ${JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value)}`;
  }
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  if (isRecord(value)) return "an object";
  if (value instanceof Date) return "a Date";
  if (typeof value === "function" || typeof value === "symbol") return `a ${typeof value}`;
  return String(value?.valueOf() ?? value);
}

/**
 * The error for a value of the wrong kind.
 * @internal
 */
export function expected(wanted: string, value: unknown): VecferryError {
  return valueError(`expected ${wanted}, got ${describeValue(value)}`);
}

/** Text with half of a surrogate pair has no UTF-8 form; encoders would replace it without a word. */
export function wellFormed(text: string): string {
  if (text.isWellFormed()) return text;
  throw valueError("the text holds half of a surrogate pair; was it cut in the middle of a character?");
}
