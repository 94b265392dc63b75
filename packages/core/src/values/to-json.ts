import { LIMITS } from "../limits.ts";
import { memberOf } from "./plain-value.ts";
import { base64, finite, stringifyJson } from "./stringify-json.ts";
import { float, integer, isRecord, type Json, type JsonObject, setKey, WholeFloat } from "./value.ts";
import { expected, inColumn, valueError, wellFormed } from "./value-error.ts";

/**
 * Any value of a program or a column as exact JSON, or a value error. A date becomes RFC 3339 text, bytes become
 * base64, and an `undefined` member is absent.
 */
export function toJson(value: unknown, maxDepth: number = LIMITS.depth): Json {
  try {
    return convert(value, maxDepth);
  } catch (error) {
    if (error !== TOO_DEEP) throw error;
    throw valueError(
      `the value is nested deeper than ${maxDepth} levels; flatten it or store it as JSON text`,
    );
  }
}

const TOO_DEEP = Symbol();

function convert(value: unknown, levels: number): Json {
  switch (typeof value) {
    case "string":
      return wellFormed(value);
    case "number":
      return Object.is(value, -0) ? float(value) : finite(value);
    case "boolean":
      return value;
    case "bigint":
      return integer(value);
    case "undefined":
      return null;
    case "object":
      return value === null ? null : convertObject(value, levels);
    default:
      throw expected("a value that JSON can hold", value);
  }
}

function convertObject(value: object, levels: number): Json {
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) {
    return value instanceof WholeFloat ? value : convert(simplify(value), levels);
  }
  if (levels === 0) throw TOO_DEEP;

  if (Array.isArray(value)) {
    const list: Json[] = [];
    for (let index = 0; index < value.length; index++) list.push(convert(memberOf(value, index), levels - 1));
    return list;
  }

  const object: JsonObject = {};
  for (const key of Object.keys(value)) {
    const member = memberOf(value, key);
    if (member === undefined) continue;
    try {
      setKey(object, wellFormed(key), convert(member, levels - 1));
    } catch (error) {
      throw inColumn(error, key);
    }
  }
  return object;
}

/** An instance of a class as text, a list or a plain object. */
function simplify(value: object): unknown {
  if (value instanceof Uint8Array) return base64(value);
  if (value instanceof Date) return validDate(value).toISOString();
  if (value instanceof Float32Array || value instanceof Float64Array) return Array.from(value, float);
  if (value instanceof Map) return mapToObject(value);
  if (value instanceof Set || isTypedArray(value)) return Array.from<unknown>(value);
  if ("toJSON" in value && typeof value.toJSON === "function") {
    const json: unknown = value.toJSON();
    if (json !== value) return json;
  }
  if (isRecord(value)) return { ...value };
  throw expected("a value that JSON can hold", Object.prototype.toString.call(value));
}

function mapToObject(map: Map<unknown, unknown>): object {
  const object = Object.fromEntries([...map].map(([key, item]) => [keyText(key), item]));
  if (Object.keys(object).length === map.size) return object;
  throw valueError("two keys of the Map have the same text");
}

/**
 * The key of a map as the key of an object.
 * @internal
 */
export function keyText(key: unknown): string {
  const json = toJson(key);
  return typeof json === "string" ? json : stringifyJson(json);
}

export function validDate(date: Date): Date {
  if (Number.isNaN(date.getTime())) throw valueError("the Date is invalid");
  return date;
}

function isTypedArray(value: unknown): value is ArrayLike<number | bigint> & Iterable<number | bigint> {
  return ArrayBuffer.isView(value) && !(value instanceof DataView);
}

/** @internal */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || isTypedArray(value);
}
