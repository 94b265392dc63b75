import {
  assemble,
  buildData,
  buildOffsets,
  cellParser,
  childFields,
  columnReader,
  fieldKind,
  inColumn,
  isBinaryType,
  isListType,
  isTextType,
  itemField,
  startReader,
  suggestion,
  takeSlots,
  VecferryError,
} from "@vecferry/core";
import { Data, DataType, Field, Null } from "apache-arrow";
import type { Column } from "../types/column.ts";
import { conformer, isVector } from "../types/conform-value.ts";
import { loosen, withChildren } from "../types/nested-fields.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { type Encoder, scalarEncoder } from "./encode-scalar.ts";
import { attempt, noteNull, type Slots, wireField } from "./slots.ts";

/** Works on whole columns, so a vector stays where it is. Throws for a field of which no value could fit. */
function columnEncoder(source: Field, column: Column, options: TypeOptions, path: string): Encoder {
  const [from, to]: [DataType, DataType] = [source.type, column.field.type];
  const isContainer = isListType(from) || DataType.isMap(from) || DataType.isStruct(from);

  if (column.dynamic) {
    const message = `Column "${path}" is a Dynamic or Variant, which cannot be written exactly; leave it out.`;
    throw new VecferryError("unsupported", message, { column: path });
  }

  if (column.scalar) {
    const takesJson = column.scalar.sql === "String" || column.scalar.sql === "JSON";
    if (isContainer && !takesJson) throw mismatch(path, source, column);
    return scalarEncoder(source, column, column.scalar, options);
  }

  if (DataType.isList(to) ? isListType(from) : DataType.isMap(to) && DataType.isMap(from)) {
    return listEncoder(source, column, options, path);
  }
  if (DataType.isStruct(to) && DataType.isStruct(from)) return structEncoder(source, column, options, path);

  const isUntyped = fieldKind(source) === "json" || DataType.isNull(from) || DataType.isUnion(from);
  const isEncodedVector =
    isVector(column) && (isTextType(from) || (isBinaryType(from) && options.vector_encoding !== undefined));
  const isSpeltOtherwise = DataType.isMap(to)
    ? DataType.isStruct(from)
    : DataType.isStruct(to) && isContainer && (DataType.isMap(from) || column.children[0]?.name === "1");
  if (isUntyped || isEncodedVector || isSpeltOtherwise) return valueEncoder(source, column, options, path);
  throw mismatch(path, source, column);
}

function mismatch(path: string, source: Field, { sql }: Column): VecferryError {
  const message = `Column "${path}" is ${source.type} in the input, which the table's ${sql} cannot hold.`;
  return new VecferryError("invalid_schema", message, { column: path });
}

/** For a source of another shape, such as JSON for an Array: reads it value by value into the column's own. */
function valueEncoder(source: Field, column: Column, options: TypeOptions, path: string): Encoder {
  const shaped = loosen(column.field);
  const [conform, parse] = [conformer(column, options), cellParser(shaped)];
  const encode = columnEncoder(shaped, column, options, path);

  return (data, slots) => {
    const read = columnReader(source, data);
    const toCell = (index: number) => parse(conform(read(index)));
    const cells = Array.from({ length: data.length }, (_, index) =>
      slots.isVoid?.(index) ? null : attempt(slots, index, toCell, null),
    );
    return encode(buildData(shaped.type, cells), slots);
  };
}

/** Notes the nulls of a list, map or struct column, and gives the test for a slot without content. */
function voidTest(data: Data, column: Column, options: TypeOptions, slots: Slots): Slots["isVoid"] {
  if (data.nullCount === 0) return slots.isVoid;

  for (let index = 0; index < data.length; index++)
    if (!data.getValid(index)) noteNull(column, options, slots, index);
  return (index) => !data.getValid(index) || slots.isVoid?.(index) === true;
}

function listEncoder(source: Field, column: Column, options: TypeOptions, path: string): Encoder {
  const { type } = wireField(column);
  const item = column.children[0] as Column;
  const given = itemField(source.type);

  // Writers name the parts of a map's entries as they please.
  const entry =
    DataType.isMap(type) &&
    childFields(given.type).map((part, at) => part.clone({ name: at === 0 ? "key" : "value" }));
  const encodeItems = columnEncoder(
    entry ? given.clone({ type: withChildren(given.type, entry) }) : given,
    item,
    options,
    path,
  );

  return (data, slots) => {
    const isVoid = voidTest(data, column, options, slots);
    const startOf = startReader(data);
    const sizeOf = (index: number) => (isVoid?.(index) ? 0 : startOf(index + 1) - startOf(index));
    const offsets = buildOffsets(type, data.length, sizeOf) as Int32Array;

    let items = data.children[0] as Data;
    if (offsets[data.length] !== items.length) {
      const runs = Array.from({ length: data.length }, (_, index) => [
        startOf(index),
        startOf(index) + sizeOf(index),
      ]);
      items = takeSlots(items, runs.flat());
    }

    const child = encodeItems(items, {
      reject: (at, error) => slots.reject(ownerOf(offsets, at), error),
      mark(at, steps) {
        const owner = ownerOf(offsets, at);
        slots.mark(owner, [at - (offsets[owner] as number), ...steps]);
      },
    });
    return assemble(type, data.length, () => true, { valueOffsets: offsets, children: [child] });
  };
}

/** The list in which an item lies. */
function ownerOf(offsets: Int32Array, item: number): number {
  let [low, high] = [0, offsets.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if ((offsets[middle] as number) <= item) low = middle;
    else high = middle;
  }
  return low;
}

function structEncoder(source: Field, column: Column, options: TypeOptions, path: string): Encoder {
  const { type } = wireField(column);
  const encodeMembers = membersEncoder(childFields(source.type), column.children, options, `${path}.`);

  return (data, slots) => {
    const isVoid = voidTest(data, column, options, slots);
    const children = encodeMembers(data, { ...slots, isVoid });
    return assemble(type, data.length, (index) => !column.nullable || !isVoid?.(index), { children });
  };
}

/**
 * Encodes the members of a struct, or the columns of a batch, matched by name. One that is lacking is null. `skips`
 * tells, for each column, the rows whose values are not needed.
 */
export function membersEncoder(
  fields: readonly Field[],
  columns: readonly Column[],
  options: TypeOptions,
  prefix = "",
): (struct: Data, slots: Slots, skips?: readonly Slots["isVoid"][]) => Data[] {
  const names = columns.map(({ field }) => field.name);
  const unknown = fields.find(({ name }) => !names.includes(name));
  if (unknown) throw unknownColumn(prefix, unknown.name, names);

  const members = columns.map((column) => {
    const { name } = column.field;
    const at = fields.findIndex((field) => field.name === name);
    return {
      at,
      column,
      encode: columnEncoder(fields[at] ?? new Field(name, new Null(), true), column, options, prefix + name),
    };
  });

  return ({ children, length }, slots, skips) =>
    members.map(({ at, column, encode }, position) =>
      encode(children[at] ?? new Data(new Null(), 0, length, length), {
        isVoid: skips?.[position] ?? slots.isVoid,
        reject: (index, error) => slots.reject(index, inColumn(error, column.field.name)),
        mark: (index, steps) => slots.mark(index, [column.name, ...steps]),
      }),
    );
}

export function unknownColumn(prefix: string, name: string, names: readonly string[]): VecferryError {
  const message = `The table has no column "${prefix}${name}" that takes inserts.${suggestion(name, names)} Add it, or leave it out of the input.`;
  return new VecferryError("invalid_schema", message, { column: prefix + name });
}
