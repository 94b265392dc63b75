import { firstNonFinite, float32ListText } from "./float32-text.ts";
import { type Value, WholeFloat } from "./value.ts";
import { inColumn, valueError } from "./value-error.ts";

export interface StringifyJsonOptions {
  /** Write `NaN` and `Infinity` as Python does, instead of refusing them. */
  nonFinite?: boolean;
}

/** JSON text that `parseJson` reads back as the same value. Bytes become base64, and a float keeps its `.0`. */
export function stringifyJson(value: Value, options?: StringifyJsonOptions): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number") {
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? String(value) : floatText(value, options);
  }
  if (value === null || typeof value !== "object") return String(value);
  if (Array.isArray(value)) return `[${value.map((item) => stringifyJson(item, options)).join(",")}]`;
  if (value instanceof WholeFloat) return floatText(value.value, options);
  if (value instanceof Uint8Array) return `"${base64(value)}"`;
  if (value instanceof Float32Array && firstNonFinite(value) < 0) return float32ListText(value);
  if (value instanceof Float32Array || value instanceof Float64Array) {
    return `[${Array.from(value, (item) => floatText(item, options)).join(",")}]`;
  }

  let members = "";
  for (const key of Object.keys(value)) {
    const member = value[key];
    if (member === undefined) continue;
    try {
      members += `${members && ","}${memberHead(key)}${stringifyJson(member, options)}`;
    } catch (error) {
      throw inColumn(error, key);
    }
  }
  return `{${members}}`;
}

/** Rows have the same few keys over and over, and looking one up is quicker than quoting it. */
const heads = new Map<string, string>();

function memberHead(key: string): string {
  let head = heads.get(key);
  if (head === undefined) {
    head = `${JSON.stringify(key)}:`;
    // A parsed key may be a slice that keeps its whole text alive, so the map gets a copy.
    if (heads.size < 4096 && key.length < 64) heads.set(JSON.parse(head.slice(0, -1)), head);
  }
  return head;
}

function floatText(value: number, options: StringifyJsonOptions | undefined): string {
  if (!Number.isFinite(value)) return options?.nonFinite ? String(value) : String(finite(value));
  if (Object.is(value, -0)) return "-0.0";
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
}

/** Refuses the numbers that JSON lacks. */
export function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw valueError(`${value} has no JSON form; replace it with null or a number`);
}

export function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
}
