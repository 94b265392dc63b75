import {
  expected,
  getKey,
  inColumn,
  isRecord,
  type Json,
  type JsonObject,
  memberOf,
  parseJson,
  setKey,
  stringifyJson,
  VecferryError,
  valueError,
  WholeFloat,
} from "@vecferry/core";
import { Utf8 } from "apache-arrow";
import { jsonFromBinary } from "./binary-json.ts";
import { parseJsonPaths } from "./parse-type.ts";
import type { Scalar, TypeOptions } from "./scalar.ts";

const REMEDY = "use a String column, which keeps any JSON";

/** How the values of a path with a declared type are checked and sent. */
export interface TypedPath {
  /** What a value will read back as, or the type's default for an absent one. It throws a value error. */
  conform(value: Json | undefined): Json;
  /** A conformed value in a spelling that the server reads exactly, whatever its settings and time zone. */
  spell(value: Json): Json;
}

/** ClickHouse's JSON type, which stores the paths of an object and so cannot hold every JSON value. */
export function jsonType(
  args: readonly string[],
  options: TypeOptions,
  typedPath: (type: string) => TypedPath | undefined,
): Scalar {
  const paths = parseJsonPaths(args);
  const typed = new Map<string, TypedPath>();
  for (const [path, type] of paths.typed) {
    const rules = typedPath(type);
    if (rules) typed.set(path, rules);
  }

  const checker = new JsonChecker(typed, paths.isSkipped, options);
  const spell = (text: string) => {
    const object = parseJson(text) as JsonObject;
    for (const [path, rules] of typed) updatePath(object, path, (value) => rules.spell(value ?? null));
    return stringifyJson(object);
  };

  return {
    sql: "JSON",
    type: new Utf8(),
    kind: "json",
    blank: {},
    readAs: "String",
    fromBinary: jsonFromBinary(`JSON(${args.join(", ")})`),
    coerce: (value) => (typeof value === "string" ? parseText(value) : value),
    check(text: string) {
      const value = parseText(text);
      if (!isRecord(value)) throw expected("a JSON object", value);
      return stringifyJson(checker.stored(value as JsonObject));
    },
    ...(typed.size > 0 && { wire: { type: new Utf8(), convert: spell } }),
  };
}

function parseText(text: string): Json {
  try {
    return parseJson(text);
  } catch (error) {
    throw valueError(`the text is not JSON: ${VecferryError.from(error).message}`);
  }
}

/** Changes the value at a dotted path, and makes the objects on the way to it. */
function updatePath(root: JsonObject, path: string, update: (value: Json | undefined) => Json): void {
  const keys = path.split(".");
  const last = keys.pop() as string;
  let object = root;

  for (const key of keys) {
    if (getKey(object, key) === undefined) setKey(object, key, {});
    const inner = getKey(object, key);
    if (!isRecord(inner))
      throw inColumn(expected(`an object, because the column declares the path ${path}`, inner), key);
    object = inner as JsonObject;
  }
  setKey(object, last, update(getKey(object, last)));
}

/** Works out what the JSON type will store for an object, and refuses what it would change in silence. */
class JsonChecker {
  constructor(
    private readonly typed: ReadonlyMap<string, TypedPath>,
    private readonly isSkipped: (path: string) => boolean,
    private readonly options: TypeOptions,
  ) {}

  stored(given: JsonObject): JsonObject {
    const object = this.object(given, "");

    for (const [path, rules] of this.typed) {
      updatePath(object, path, (value) => {
        if (value !== undefined) return value;
        this.options.onChange?.("json_filled");
        return rules.conform(undefined);
      });
    }
    return object;
  }

  /** `prefix` is undefined inside a list, where the column's declarations do not apply. */
  private object(object: JsonObject, prefix: string | undefined): JsonObject {
    const kept: JsonObject = {};

    for (const key of Object.keys(object)) {
      try {
        const value = this.member(
          key,
          memberOf(object, key) as Json,
          prefix === undefined ? undefined : prefix + key,
        );
        if (value !== undefined) setKey(kept, key, value);
      } catch (error) {
        throw inColumn(error, key);
      }
    }
    return kept;
  }

  /** Undefined for a key that is not stored. */
  private member(key: string, given: Json, path: string | undefined): Json | undefined {
    const { null_as_default: mayDrop, onChange } = this.options;
    if (key.includes(".")) throw valueError(`the JSON type would split this key at its dot; ${REMEDY}`);

    const rules = path === undefined ? undefined : this.typed.get(path);
    if (rules) return rules.conform(given);
    if (path !== undefined && this.isSkipped(path)) return void onChange?.("json_skipped");

    const value = isRecord(given) ? this.object(given as JsonObject, path && `${path}.`) : this.value(given);
    if (value !== null && !(isRecord(value) && Object.keys(value).length === 0)) return value;

    // An object that lost all its keys has been accounted for by those keys.
    if (isRecord(given) && Object.keys(given).length > 0) return undefined;
    if (mayDrop) return void onChange?.("null_replaced");
    throw valueError(`the JSON type drops nulls and empty objects; set null_as_default=true, or ${REMEDY}`);
  }

  private value(value: Json): Json {
    if (isRecord(value)) return this.object(value as JsonObject, undefined);
    if (value instanceof WholeFloat) this.options.onChange?.("json_whole_float");

    if (typeof value === "bigint" && (value >= 2n ** 64n || value < -(2n ** 63n))) {
      throw valueError(`the JSON type holds no integer beyond 64 bits; ${REMEDY}`);
    }
    if (!Array.isArray(value)) return value;

    this.checkMix((value as unknown[]).flat(Infinity), value);
    return value.map((item) => this.value(item));
  }

  /** The server looks for one type that all the items of a list can be converted to. */
  private checkMix(items: readonly unknown[], list: readonly unknown[]): void {
    const isFloat = (item: unknown) =>
      item instanceof WholeFloat || (typeof item === "number" && !Number.isSafeInteger(item));
    if (items.some((item) => typeof item === "bigint") && items.some(isFloat)) {
      throw valueError(`the JSON type would round a large integer that shares a list with floats; ${REMEDY}`);
    }

    const kinds = new Set(items.filter((item) => item !== null).map(kindOf));
    if (kinds.size === 2 && kinds.has("boolean") && !kinds.has("object")) {
      throw valueError(`the JSON type would turn the booleans of this list into numbers or text; ${REMEDY}`);
    }

    const isRagged = list.some(Array.isArray) && list.some((item) => item !== null && !Array.isArray(item));
    if (this.options.oneTypePerJsonList && (kinds.size > 1 || isRagged)) {
      throw valueError(
        `before version 25.8, the JSON type gives all the items of a list one type; ${REMEDY}`,
      );
    }
  }
}

function kindOf(item: unknown): string {
  if (typeof item === "bigint" || item instanceof WholeFloat) return "number";
  return typeof item;
}
