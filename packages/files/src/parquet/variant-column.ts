// A VARIANT is stored as a struct. Its `value` holds encoded bytes. If the column is shredded, its `typed_value`
// holds all or a part of the value in ordinary columns, in which each member and item is such a struct again.
import {
  buildData,
  childFields,
  columnReader,
  float,
  getKey,
  isRecord,
  itemField,
  type Row,
  setKey,
  stringifyJson,
  type Value,
} from "@vecferry/core";
import { type Data, DataType, type Field, Utf8 } from "apache-arrow";
import { damaged } from "./byte-cursor.ts";
import { decimalValue, decodeVariant, variantKeys } from "./variant-value.ts";

type KeyOf = (id: number) => string;

/** Puts a value together from its stored parts; undefined for a member that its object does not have. */
type Assembler = (stored: Value | undefined, keyOf: KeyOf) => Value | undefined;

/** A column of JSON text from the struct in which a VARIANT is stored. */
export function variantsAsJson(field: Field, stored: Data): Data {
  const read = columnReader(field, stored);
  const assemble = variantAssembler(field);

  const texts = Array.from({ length: stored.length }, (_, index) => {
    const parts = read(index);
    if (!isRecord(parts)) return null;
    if (!(parts.metadata instanceof Uint8Array)) throw damaged("a VARIANT has no metadata");

    try {
      return stringifyJson(assemble(parts, variantKeys(asBuffer(parts.metadata))) ?? null, {
        nonFinite: true,
      });
    } catch (error) {
      throw error instanceof RangeError ? damaged("a VARIANT is cut short") : error;
    }
  });
  return buildData(new Utf8(), texts);
}

function variantAssembler(field: Field): Assembler {
  const typedField = childFields(field.type).find(({ name }) => name === "typed_value");
  const assembleTyped = typedField && typedAssembler(typedField);

  return (stored, keyOf) => {
    if (!isRecord(stored)) return undefined;

    const { value, typed_value: typed = null } = stored;
    const encoded = value instanceof Uint8Array ? decodeVariant(asBuffer(value), keyOf) : undefined;
    const shredded = typed === null ? undefined : assembleTyped?.(typed, keyOf);
    if (shredded === undefined) return encoded;
    if (encoded === undefined) return shredded;

    if (!isRecord(encoded) || !isRecord(shredded)) throw damaged("a VARIANT has two values");
    return { ...encoded, ...shredded };
  };
}

function typedAssembler(field: Field): Assembler {
  const type: DataType = field.type;

  if (DataType.isStruct(type)) {
    const members = childFields(type).map((member) => [member.name, variantAssembler(member)] as const);
    return (stored, keyOf) => {
      const object: Row = {};
      for (const [name, assemble] of members) {
        const value = assemble(getKey(stored as Row, name), keyOf);
        if (value !== undefined) setKey(object, name, value);
      }
      return object;
    };
  }

  if (DataType.isList(type)) {
    const assemble = variantAssembler(itemField(type));
    return (stored, keyOf) => (stored as Value[]).map((item) => assemble(item, keyOf) ?? null);
  }
  if (DataType.isDecimal(type)) return (stored) => decimalValue(stored as string);
  return DataType.isFloat(type) ? (stored) => float(Number(stored)) : (stored) => stored;
}

function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}
