import { Schema } from "apache-arrow";
import { z } from "zod";
import { fromSparkSchema, type SparkStruct } from "../schema/spark-schema.ts";
import { parseJson } from "../values/parse-json.ts";
import { toJson } from "../values/to-json.ts";
import { isRecord, type Json, type JsonObject } from "../values/value.ts";

/**
 * An option that takes `Input` and gives `Output`. `read` returns undefined or throws for a bad value. Messages
 * never repeat the value, which may be a secret.
 */
function custom<Input, Output>(wanted: string, read: (value: unknown) => Output | undefined) {
  return z.custom<Input>().transform((value, context): Output => {
    let message = value === undefined ? "is required" : `must be ${wanted}`;
    try {
      const output = value === undefined ? undefined : read(value);
      if (output !== undefined) return output;
    } catch (error) {
      message += `: ${(error as Error).message.replace(/\.$/, "")}`;
    }
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  });
}

function readNumber(value: unknown): number {
  if (typeof value === "string") return value.trim() === "" ? Number.NaN : Number(value);
  return typeof value === "number" || typeof value === "bigint" ? Number(value) : Number.NaN;
}

function readBoolean(value: unknown): boolean | undefined {
  const text = String(value).trim().toLowerCase();
  if (["true", "yes", "on", "1"].includes(text)) return true;
  return ["false", "no", "off", "0"].includes(text) ? false : undefined;
}

function readJson(value: unknown): Json {
  return typeof value === "string" ? parseJson(value) : toJson(value);
}

function readObject(value: unknown): JsonObject | undefined {
  const json = readJson(value);
  return isRecord(json) ? (json as JsonObject) : undefined;
}

function readList(value: unknown): string[] | undefined {
  if (typeof value === "string" && !value.trim().startsWith("[")) {
    return value
      .split(",")
      .map((item) => item.trim())
      .filter((item) => item !== "");
  }
  const list = readJson(value);
  return Array.isArray(list) && list.every((item) => typeof item === "string") ? list : undefined;
}

function readHeaders(value: unknown): Record<string, string> | undefined {
  const headers = readObject(value);
  if (!headers || Object.values(headers).some((text) => typeof text === "object")) return undefined;

  const entries = Object.entries(headers).map(([name, text]) => [name.toLowerCase(), String(text)] as const);
  const valid = entries.every(([name, text]) => /^[\w!#$%&'*+.^`|~-]+$/.test(name) && isHeaderText(text));
  return valid ? Object.fromEntries(entries) : undefined;
}

function isHeaderText(text: string): boolean {
  return /^[\t\x20-\x7e\xa0-\xff]*$/.test(text);
}

/** The kinds of option. Each takes a typed value or the text that Spark or a command line would pass. */
export const option = {
  custom,
  text: () => custom<string, string>("text", (value) => (typeof value === "string" ? value : undefined)),
  name: () =>
    custom<string, string>(
      "a name that is not blank",
      (value) => (typeof value === "string" && value.trim()) || undefined,
    ),
  boolean: () => custom<boolean | string, boolean>("true or false", readBoolean),
  list: () =>
    custom<string | readonly string[], string[]>("a list of names, or names between commas", readList),
  object: () => custom<object | string, JsonObject>("an object, or its JSON text", readObject),
  headers: () =>
    custom<Record<string, string> | string, Record<string, string>>(
      "an object of HTTP header names and one-line values",
      readHeaders,
    ),

  integer: (min: number, max = Number.MAX_SAFE_INTEGER) =>
    custom<number | string, number>(
      `a whole number, ${max < Number.MAX_SAFE_INTEGER ? `${min} to ${max}` : `${min} or more`}`,
      (value) => {
        const number = readNumber(value);
        return Number.isInteger(number) && number >= min && number <= max ? number : undefined;
      },
    ),

  /** Node's timers overflow past 24 days. */
  seconds: (min = 0) =>
    custom<number | string, number>(`a number of seconds, ${min} to 2000000`, (value) => {
      const number = readNumber(value);
      return number >= min && number <= 2_000_000 ? number : undefined;
    }),

  /** One of some words, in any case. */
  oneOf: <const T extends readonly string[]>(words: T) =>
    custom<T[number] | (string & {}), T[number]>(`one of ${words.join(", ")}`, (value) =>
      words.find((word) => word.toLowerCase() === String(value).trim().toLowerCase()),
    ),

  /** A key that is sent as a header. White space around it, as a secrets file often has, is dropped. */
  token: () =>
    custom<string, string>("one line of text", (value) =>
      typeof value === "string" && isHeaderText(value.trim()) ? value.trim() : undefined,
    ),

  certificate: () =>
    custom<string | Uint8Array, string>(
      "the PEM text of a certificate, not the name of its file",
      (value) => {
        const text = value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
        return text.includes("-----BEGIN ") ? text : undefined;
      },
    ),

  schema: () =>
    custom<string | SparkStruct | Schema, Schema>("Spark StructType JSON or an Arrow schema", (value) =>
      Schema.isSchema(value) ? value : fromSparkSchema(value as string),
    ),

  callback: <T extends (...args: never[]) => unknown>() =>
    custom<T, T>("a function", (value) => (typeof value === "function" ? (value as T) : undefined)),
  signal: () =>
    custom<AbortSignal, AbortSignal>("an AbortSignal", (value) =>
      value instanceof AbortSignal ? value : undefined,
    ),
};

/**
 * The readers behind `option`, for an option that takes more than one form.
 * @internal
 */
export const readOption = { boolean: readBoolean, json: readJson, list: readList, object: readObject };
