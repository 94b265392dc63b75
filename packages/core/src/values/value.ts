/** What `JSON.stringify` and `JSON.parse` carry unchanged. */
export type PlainJson = null | boolean | number | string | PlainJson[] | { [key: string]: PlainJson };

const FLOAT = Symbol.for("vecferry.float");

/** A float with a whole value, such as `1.0`, which a JavaScript number cannot tell from the integer. */
export class WholeFloat {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }

  get [FLOAT](): true {
    return true;
  }

  /** A program may hold both the ESM and the CommonJS build; `instanceof` works across them. */
  static [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === "object" && value !== null && FLOAT in value;
  }

  valueOf(): number {
    return this.value;
  }

  toJSON(): number {
    return this.value;
  }
}

/** Marks a number as a float, so that `float(1)` is stored as `1.0`. */
export function float(value: number): number | WholeFloat {
  return Number.isSafeInteger(value) ? new WholeFloat(value) : value;
}

/**
 * An integer in its usual form: a number when that is exact, else a bigint.
 * @internal
 */
export function integer(value: bigint): number | bigint {
  return value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;
}

/** Exact JSON. A `number` is an integer if it is a safe one, and otherwise a float. */
export type Json = null | boolean | number | bigint | WholeFloat | string | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

/**
 * One cell: exact JSON, bytes, or a list of floats as a typed array. Decimals, dates, timestamps and intervals
 * are their exact text.
 */
export type Value =
  | null
  | boolean
  | number
  | bigint
  | WholeFloat
  | string
  | Uint8Array
  | Float32Array
  | Float64Array
  | Value[]
  | Row;

export interface Row {
  [column: string]: Value;
}

/**
 * True for an object that holds keys, as opposed to a list, a typed array, a date or a marked float.
 * @internal
 */
export function isRecord(value: unknown): value is Row {
  if (typeof value !== "object" || value === null) return false;
  if (Object.getPrototypeOf(value) === Object.prototype) return true;

  const holdsKeys = Object.prototype.toString.call(value) === "[object Object]";
  return holdsKeys && !(value instanceof WholeFloat);
}

/**
 * Sets a key that comes from data: plain assignment would take `__proto__` for the prototype.
 * @internal
 */
export function setKey<T>(target: Record<string, T>, key: string, value: T): void {
  if (key === "__proto__") {
    Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    target[key] = value;
  }
}

/**
 * Reads a key that comes from data: plain access would find `constructor` in every object.
 * @internal
 */
export function getKey<T>(source: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(source, key) ? source[key] : undefined;
}
