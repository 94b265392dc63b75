import { isList, isRecord, type Json, parseTimestamp, toJson, valueError } from "@vecferry/core";
import { DataType } from "apache-arrow";
import type { Column } from "./column.ts";
import { blankOf, conformer } from "./conform-value.ts";
import type { TypedPath } from "./json-type.ts";
import { parseType } from "./parse-type.ts";
import type { TypeOptions } from "./scalar.ts";

/** A path of a JSON column that has a declared type is checked as a column of that type would be. */
export function typedPath(column: Column, options: TypeOptions): TypedPath {
  const conform = conformer(column, options);
  const conformBlank = conformer(column, { ...options, null_as_default: true, onChange: undefined });

  return {
    conform: (value) =>
      asStored(
        column,
        value === undefined ? conformBlank(column.nullable ? null : blankOf(column)) : conform(value),
      ),
    spell: (value) => mapScalars(column, value, spellScalar),
  };
}

/** The JSON type gives an unnamed Tuple as a list. */
function asStored(column: Column, value: unknown): Json {
  if (isRecord(value) && column.children[0]?.name === "1") {
    return column.children.map((child) => asStored(child, value[child.name]));
  }
  if (value instanceof Float32Array)
    return Array.from(value, (item) => asStored(column.children[0] as Column, item));
  if (value instanceof Uint8Array)
    throw valueError("a JSON path cannot be written as bytes; declare it as String");
  return toJson(value ?? null);
}

function mapScalars(column: Column, value: Json, change: (column: Column, value: Json) => Json): Json {
  const { children, field } = column;
  if (value === null) return null;
  if (column.scalar) return change(column, value);

  const childAt = (key: string | number) => {
    if (DataType.isList(field.type)) return children[0];
    if (DataType.isMap(field.type)) return children[0]?.children[1];
    return typeof key === "number" ? children[key] : children.find(({ name }) => name === key);
  };
  const map = (item: unknown, key: string | number) =>
    mapScalars(childAt(key) as Column, item as Json, change);

  if (isList(value)) return Array.from(value as ArrayLike<unknown>, map);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, map(item, key)]));
}

/** Inside JSON the server reads no zone, so a time is sent as seconds since 1970, with enough digits not to be a year. */
function spellScalar({ field, scalar }: Column, value: Json): Json {
  if (!DataType.isTimestamp(field.type)) return value;

  const nanos = parseTimestamp(String(value)) as bigint;
  const digits = String(nanos < 0n ? -nanos : nanos).padStart(19, "0");
  const seconds = `${nanos < 0n ? "-" : ""}${digits.slice(0, -9)}`;
  return parseType(scalar?.sql ?? "").name === "DateTime" ? seconds : `${seconds}.${digits.slice(-9)}`;
}
