import {
  cellParser,
  decodeVector,
  expected,
  fieldKind,
  inColumn,
  isAbsentWhenNull,
  isList,
  isRecord,
  keyText,
  losesDigitsInFloat32,
  memberOf,
  parseJson,
  type Row,
  type Stored,
  scalarCodec,
  setKey,
  type Value,
  type VecferryError,
  valueError,
} from "@vecferry/core";
import { DataType } from "apache-arrow";
import type { Column } from "./column.ts";
import { loosen } from "./nested-fields.ts";
import type { Scalar, TypeOptions } from "./scalar.ts";
import { jsonString } from "./text-types.ts";

/** Gives the value that a column will read back as, undefined for an absent key; or throws a value error. */
export type Conformer = (value: unknown) => Value | undefined;

/** Checks a value that is not null against a scalar column, and gives it as Arrow stores it. */
export function scalarParser({ field }: Column, { coerce, check }: Scalar): (value: unknown) => Stored {
  const { parse } = scalarCodec(field);
  return (value) => {
    const stored = parse(coerce ? coerce(value) : value);
    return check ? check(stored as never) : stored;
  };
}

/** For a Float32 column: reports a number that has more digits than the column keeps. */
export function roundingWatcher({ scalar }: Column, { onChange }: TypeOptions) {
  if (scalar?.sql !== "Float32" || !onChange) return undefined;

  return (value: unknown): void => {
    if (typeof value === "number" && losesDigitsInFloat32(value)) onChange("float_rounded");
  };
}

/** Null can be stored without loss. */
export function holdsNull({ nullable, markable, scalar }: Column): boolean {
  return nullable || markable || scalar === jsonString;
}

export function nullError({ sql }: Column): VecferryError {
  return valueError(
    `the value is null or missing, which ${sql} cannot hold; set null_as_default=true to store the type's default`,
  );
}

export function conformer(column: Column, options: TypeOptions): Conformer {
  const conform = presentConformer(column, options);
  const absent = isAbsentWhenNull(column.field);
  const nullIsValue = absent && fieldKind(column.field) === "json";

  return (value) => {
    if (value !== undefined && (value !== null || nullIsValue)) return conform(value);
    if (holdsNull(column)) return absent ? undefined : null;
    if (!options.null_as_default) throw nullError(column);
    options.onChange?.("null_replaced");
    return conform(blankOf(column));
  };
}

/** The default of a column's type. */
export function blankOf({ scalar, field }: Column): unknown {
  if (scalar) return scalar.blank;
  return DataType.isList(field.type) ? [] : {};
}

function presentConformer(column: Column, options: TypeOptions): (value: unknown) => Value {
  const { field, scalar, children } = column;

  if (scalar) {
    const [parse, { format }] = [scalarParser(column, scalar), scalarCodec(field)];
    const noteRounding = roundingWatcher(column, options);
    return (value) => {
      const stored = parse(value);
      noteRounding?.(value);
      return format(stored);
    };
  }
  if (DataType.isMap(field.type)) return mapConformer(children[0]?.children as [Column, Column], options);
  if (DataType.isList(field.type)) return listConformer(column, options);

  const conform = rowConformer(children, options);
  const unnamed = children.every(({ name }, at) => name === String(at + 1));
  return (value) => {
    if (!unnamed || !isList(value)) return conform(value);
    if (value.length !== children.length)
      throw valueError(`expected ${children.length} elements, got ${value.length}`);
    return conform(Object.fromEntries(children.map(({ name }, at) => [name, memberOf(value, at)])));
  };
}

/** A list of floats, which may also be given as its text, or as bytes with `vector_encoding`. */
export function isVector({ field, children }: Column): boolean {
  return DataType.isList(field.type) && DataType.isFloat(children[0]?.field.type);
}

function listConformer(column: Column, options: TypeOptions): (value: unknown) => Value {
  const { field, children } = column;
  const item = children[0] as Column;
  const conform = conformer(item, options);
  const decodes = isVector(column);
  const parseVector = decodes && !item.scalar?.check ? cellParser(loosen(field)) : undefined;
  const noteRounding = roundingWatcher(item, options);

  return (given) => {
    const isEncoded =
      typeof given === "string" || (given instanceof Uint8Array && options.vector_encoding !== undefined);
    const value = decodes && isEncoded ? decodeVector(given, options.vector_encoding) : given;
    if (!isList(value)) throw expected("a list", value);

    const floats = parseVector?.(value);
    if (floats instanceof Float32Array && noteRounding && !(value instanceof Float32Array)) {
      for (let index = 0; index < value.length; index++) noteRounding(value[index]);
    }
    if (floats instanceof Float32Array || floats instanceof Float64Array) return floats;
    return Array.from({ length: value.length }, (_, index) => conform(memberOf(value, index)) ?? null);
  };
}

function mapConformer([key, item]: [Column, Column], options: TypeOptions): (value: unknown) => Value {
  const [conformKey, conformItem] = [conformer(key, options), conformer(item, options)];
  const spelledAsJson = DataType.isBool(key.field.type) || DataType.isFloat(key.field.type);
  const fromText = (text: string) =>
    spelledAsJson && /^(true|false|-?\d+(\.\d+)?(e[+-]?\d+)?)$/.test(text) ? parseJson(text) : text;

  return (value) => {
    if (!(value instanceof Map) && !isRecord(value)) throw expected("a map or an object", value);

    const map: Row = {};
    const entries =
      value instanceof Map
        ? [...value]
        : Object.keys(value).map((name) => [fromText(name), memberOf(value, name)]);
    for (const [name, member] of entries) {
      try {
        const text = keyText(conformKey(name));
        if (Object.hasOwn(map, text)) throw valueError("the map has this key twice");
        setKey(map, text, conformItem(member) ?? null);
      } catch (error) {
        throw inColumn(error, keyText(name));
      }
    }
    return map;
  };
}

/** A row that lacks a key gets the column's DEFAULT, and on request so does a null that the column cannot hold. */
function takesDefault(column: Column, value: unknown, options: TypeOptions): boolean {
  if (value !== null || holdsNull(column) || !options.null_as_default) return value === undefined;
  options.onChange?.("null_replaced");
  return true;
}

/** `conformer` for a row, or for a Tuple given as an object. It leaves out each key that gets its DEFAULT. */
export function rowConformer(columns: readonly Column[], options: TypeOptions): (value: unknown) => Row {
  const members = new Map(
    columns.map((column) => {
      const conform = conformer(column, options);
      const orDefault: Conformer = (value) =>
        takesDefault(column, value, options) ? undefined : conform(value);
      return [column.field.name, column.hasDefault ? orDefault : conform];
    }),
  );

  return (value) => {
    if (!isRecord(value)) throw expected("an object", value);

    const unknown = Object.keys(value).find((key) => !members.has(key) && value[key] !== undefined);
    if (unknown !== undefined) throw valueError("the columns being written have none of this name", unknown);

    const row: Row = {};
    for (const [name, conform] of members) {
      try {
        const member = conform(Object.hasOwn(value, name) ? memberOf(value, name) : undefined);
        if (member !== undefined) setKey(row, name, member);
      } catch (error) {
        throw inColumn(error, name);
      }
    }
    return row;
  };
}
