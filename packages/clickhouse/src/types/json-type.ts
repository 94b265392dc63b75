import {
  expected,
  inColumn,
  isRecord,
  type Json,
  type JsonObject,
  parseJson,
  setKey,
  stringifyJson,
  VecferryError,
  valueError,
  WholeFloat,
} from "@vecferry/core";
import { Utf8 } from "apache-arrow";
import type { Scalar, TypeOptions } from "./scalar.ts";

const REMEDY = "use a String column, which keeps any JSON";

/** ClickHouse's JSON type, which stores the paths of an object and so cannot hold every JSON value. */
export function jsonType({ null_as_default: mayDrop = false }: TypeOptions): Scalar {
  return {
    sql: "JSON",
    type: new Utf8(),
    kind: "json",
    blank: {},
    readAs: "String",
    coerce: (value) => (typeof value === "string" ? parseText(value) : value),
    check(text: string) {
      const value = parseText(text);
      if (!isRecord(value)) throw expected("a JSON object", value);
      return stringifyJson(keptObject(value as JsonObject, mayDrop));
    },
  };
}

function parseText(text: string): Json {
  try {
    return parseJson(text);
  } catch (error) {
    throw valueError(`the text is not JSON: ${VecferryError.from(error).message}`);
  }
}

function keptObject(object: JsonObject, mayDrop: boolean): JsonObject {
  const kept: JsonObject = {};

  for (const [key, given] of Object.entries(object)) {
    try {
      if (key.includes(".")) throw valueError(`the JSON type would split this key at its dot; ${REMEDY}`);

      const value = keptValue(given, mayDrop);
      const isDropped = value === null || (isRecord(value) && Object.keys(value).length === 0);
      if (!isDropped) setKey(kept, key, value);
      else if (!mayDrop) {
        throw valueError(
          `the JSON type drops nulls and empty objects; set null_as_default=true, or ${REMEDY}`,
        );
      }
    } catch (error) {
      throw inColumn(error, key);
    }
  }
  return kept;
}

function keptValue(value: Json, mayDrop: boolean): Json {
  if (isRecord(value)) return keptObject(value as JsonObject, mayDrop);

  if (typeof value === "bigint" && (value >= 2n ** 64n || value < -(2n ** 63n))) {
    throw valueError(`the JSON type holds no integer beyond 64 bits; ${REMEDY}`);
  }
  if (!Array.isArray(value)) return value;

  const items = (value as unknown[]).flat(Infinity);
  const isFloat = (item: unknown) =>
    item instanceof WholeFloat || (typeof item === "number" && !Number.isSafeInteger(item));
  if (items.some((item) => typeof item === "bigint") && items.some(isFloat)) {
    throw valueError(`the JSON type would round a large integer that shares a list with floats; ${REMEDY}`);
  }
  return value.map((item) => keptValue(item, mayDrop));
}
