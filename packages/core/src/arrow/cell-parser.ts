import { DataType, type Field, Precision } from "apache-arrow";
import { isListType, isTextType } from "../schema/arrow-types.ts";
import { childFields, entryFields, fieldKind, isAbsentWhenNull, itemField } from "../schema/field-kind.ts";
import { parseJson } from "../values/parse-json.ts";
import { memberOf } from "../values/plain-value.ts";
import { isList, keyText } from "../values/to-json.ts";
import { isRecord, setKey } from "../values/value.ts";
import { expected, inColumn, valueError } from "../values/value-error.ts";
import { type Stored, scalarCodec } from "./scalar-codec.ts";

/**
 * A checked value, ready for `buildData`: a struct is its members, and a map its `[key, value]` entries.
 * @internal
 */
export type Cell = null | Stored | Float32Array | Float64Array | Cell[];

export type CellParser = (value: unknown) => Cell;

/**
 * Checks values against a field. apache-arrow's builders check nothing: they wrap, pad and store zeros.
 * @internal
 */
export function cellParser(field: Field): CellParser {
  const parse = presentParser(field);
  const keepsNull = fieldKind(field) === "json" && isAbsentWhenNull(field);
  const nullable = field.nullable || DataType.isNull(field.type);

  return (value) => {
    if (value !== undefined && (value !== null || keepsNull)) return parse(value);
    if (nullable) return null;
    throw valueError(`the value is ${value === null ? "null" : "missing"}, and the column is not nullable`);
  };
}

function presentParser(field: Field): CellParser {
  const type: DataType = field.type;

  if (isListType(type))
    return listParser(itemField(type), DataType.isFixedSizeList(type) ? type.listSize : undefined);
  if (DataType.isStruct(type)) return structParser(childFields(type));
  if (DataType.isMap(type)) return mapParser(...entryFields(type));
  return scalarCodec(field).parse;
}

function listParser(item: Field, size: number | undefined): CellParser {
  const parseItem = cellParser(item);
  const precision = DataType.isFloat(item.type) ? item.type.precision : Precision.HALF;
  const Floats = [undefined, Float32Array, Float64Array][precision];

  return (value) => {
    if (!isList(value)) throw expected("a list", value);
    if (size !== undefined && value.length !== size)
      throw valueError(`expected ${size} elements, got ${value.length}`);
    if (Floats && (value instanceof Floats || value instanceof Float32Array)) return value as Float32Array;

    const floats = Floats && fractions(value, new Floats(value.length));
    return floats ?? Array.from({ length: value.length }, (_, index) => parseItem(memberOf(value, index)));
  };
}

/** The quick way for a vector: copies a list of small plain numbers, or gives up. */
function fractions<T extends Float32Array | Float64Array>(
  list: ArrayLike<unknown>,
  floats: T,
): T | undefined {
  for (let index = 0; index < list.length; index++) {
    const value = list[index];
    if (typeof value !== "number" || !(Math.abs(value) <= 2 ** 24)) return undefined;
    floats[index] = value;
  }
  return floats;
}

export function structParser(fields: readonly Field[]): (value: unknown) => Cell[] {
  const members = fields.map((field) => ({
    name: field.name,
    parse: cellParser(field),
    rest: fieldKind(field) === "rest",
  }));
  const known = new Set(members.filter(({ rest }) => !rest).map(({ name }) => name));
  const open = members.some(({ rest }) => rest);

  return (value) => {
    if (!isRecord(value)) throw expected("an object", value);

    const others: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      if (known.has(key) || value[key] === undefined) continue;
      if (!open)
        throw valueError("the schema has no such column; add it, or infer the schema from all rows", key);
      setKey(others, key, memberOf(value, key));
    }

    return members.map(({ name, parse, rest }) => {
      if (rest) return parse(others);
      try {
        return parse(Object.hasOwn(value, name) ? memberOf(value, name) : undefined);
      } catch (error) {
        throw inColumn(error, name);
      }
    });
  };
}

function mapParser(key: Field, item: Field): CellParser {
  const parseKey = cellParser(key);
  const parseItem = cellParser(item);
  const keyFromText = (text: string) => (isTextType(key.type) ? text : jsonOrText(text));

  return (value) => {
    if (!(value instanceof Map) && !isRecord(value)) throw expected("a map or an object", value);

    const entries: [unknown, unknown][] =
      value instanceof Map
        ? [...value]
        : Object.keys(value).map((name) => [keyFromText(name), memberOf(value, name)]);
    return entries.map(([name, member]) => {
      try {
        return [parseKey(name), parseItem(member)];
      } catch (error) {
        throw inColumn(error, keyText(name));
      }
    });
  };
}

/** An object's key may be the JSON of a map's key, or the text of a date or a decimal. */
function jsonOrText(text: string): unknown {
  try {
    const json = parseJson(text);
    return typeof json === "number" && String(json) !== text ? text : json;
  } catch {
    return text;
  }
}
