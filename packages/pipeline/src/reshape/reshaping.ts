import {
  type ColumnPath,
  isRecord,
  type Json,
  memberOf,
  option,
  parseJson,
  stringifyJson,
  toJson,
} from "@vecferry/core";

/** The options `rename`, `drop` and `set` once they are parsed. */
export interface Reshaping {
  rename?: readonly { from: string; to: string }[];
  drop?: readonly ColumnPath[];
  set?: readonly { path: string; value: Json }[];
}

/** The same options as a user gives them. */
export interface ReshapingOptions {
  rename?: string | readonly string[] | Readonly<Record<string, string>>;
  drop?: string | readonly ColumnPath[];
  set?: string | readonly string[] | Readonly<Record<string, unknown>>;
}

/** A path may hold `=` inside backticks. */
const ASSIGNMENT = /^((?:`[^`]*`|[^=])+?)=(.*)$/s;

/** Spark passes a list or an object as its JSON text. */
function listOrObject(value: unknown): unknown {
  if (typeof value !== "string") return value;
  return /^\s*[[{]/.test(value) ? parseJson(value) : [value];
}

function assignments(given: unknown, readValue: (text: string) => unknown): [string, unknown][] | undefined {
  const value = listOrObject(given);
  if (isRecord(value)) return Object.keys(value).map((path) => [path, memberOf(value, path)]);
  if (!Array.isArray(value)) return undefined;

  return value.map((item, index) => {
    const match = typeof item === "string" ? ASSIGNMENT.exec(item) : null;
    if (!match) throw new Error(`entry ${index + 1} has no path followed by "="`);
    return [(match[1] as string).trim(), readValue(match[2] as string)];
  });
}

function jsonOrText(text: string): Json {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

function isPath(value: unknown): value is ColumnPath {
  if (typeof value === "string") return value.trim() !== "";
  return Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === "string");
}

export const renameOption = () =>
  option.custom<NonNullable<ReshapingOptions["rename"]>, NonNullable<Reshaping["rename"]>>(
    'a list of "OLD=NEW", or an object of old and new paths',
    (value) =>
      assignments(value, (text) => text.trim())?.map(([from, to]) => {
        if (!isPath(from) || !isPath(to) || typeof to !== "string") throw new Error("a path is empty");
        return { from, to };
      }),
  );

export const dropOption = () =>
  option.custom<NonNullable<ReshapingOptions["drop"]>, readonly ColumnPath[]>("a list of paths", (value) => {
    const paths = listOrObject(value);
    return Array.isArray(paths) && paths.every(isPath) ? paths : undefined;
  });

export const setOption = () =>
  option.custom<NonNullable<ReshapingOptions["set"]>, NonNullable<Reshaping["set"]>>(
    'a list of "PATH=VALUE", or an object of paths and values',
    (value) =>
      assignments(value, jsonOrText)?.map(([path, member]) => {
        if (!isPath(path) || member === undefined) throw new Error("a path or a value is missing");
        return { path, value: toJson(member) };
      }),
  );

/** Only the reshaping of some settings; undefined if they ask for none. */
export function reshapingOf({
  rename = [],
  drop = [],
  set = [],
}: Reshaping): Required<Reshaping> | undefined {
  return rename.length + drop.length + set.length > 0 ? { rename, drop, set } : undefined;
}

/** Exact text for an engine's recipe and a checkpoint's identity, in which `1.0` stays apart from `1`. */
export function encodeReshaping(settings: Reshaping): string | undefined {
  const reshaping = reshapingOf(settings);
  return reshaping && stringifyJson(toJson(reshaping));
}

export function decodeReshaping(text: string | undefined): Reshaping {
  return text === undefined ? {} : (parseJson(text) as Reshaping);
}
