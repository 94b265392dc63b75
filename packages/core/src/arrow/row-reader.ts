import { type Data, DataType, type Field, Precision, type RecordBatch } from "apache-arrow";
import { parsedAheadReader } from "../list-finder/parsed-ahead.ts";
import { isListType, undictionaried } from "../schema/arrow-types.ts";
import { childFields, entryFields, fieldKind, isAbsentWhenNull, itemField } from "../schema/field-kind.ts";
import { fromFloat16 } from "../values/float16.ts";
import { keyText } from "../values/to-json.ts";
import { isRecord, type Row, setKey, type Value } from "../values/value.ts";
import { expected, inColumn, valueError } from "../values/value-error.ts";
import { startReader, storedReader } from "./read-stored.ts";
import { withinRowLimits } from "./row-limits.ts";
import { type ScalarCodec, scalarCodec } from "./scalar-codec.ts";

/** @internal */
export type ColumnReader = (index: number) => Value;

export interface ReaderOptions {
  /** Replaces the codec of each scalar field, to read some type in another form. */
  codec?: (field: Field) => ScalarCodec;
  /** @internal Lets a long list of floats in a row without a schema be a Float64Array, which saves a copy. */
  floatLists?: "typed";
}

/**
 * Reads the rows of a batch exactly. A list of floats is a view of the batch's own memory. A cell that has no
 * exact value, such as broken UTF-8, throws a value error that names its column.
 */
export function rowReader(batch: RecordBatch, options: ReaderOptions = {}): (index: number) => Row {
  return withinRowLimits(batch.data, structReader(batch.schema.fields, batch.data, options));
}

/** Every row of a batch. */
export function readRows(batch: RecordBatch): Row[] {
  const read = rowReader(batch);
  return Array.from({ length: batch.numRows }, (_, index) => read(index));
}

/**
 * Reads one column. The decoder is chosen here, once, not for each value.
 * @internal
 */
export function columnReader(field: Field, data: Data, options: ReaderOptions = {}): ColumnReader {
  return withinRowLimits(data, slotReader(field, data, options));
}

function slotReader(field: Field, data: Data, options: ReaderOptions): ColumnReader {
  if (DataType.isNull(field.type)) return () => null;

  const read = presentReader(field, data, options);
  return data.nullCount === 0 ? read : (index) => (data.getValid(index) ? read(index) : null);
}

function presentReader(field: Field, data: Data, options: ReaderOptions): ColumnReader {
  const type: DataType = field.type;

  if (isListType(type)) return listReader(itemField(type), data, options);
  if (DataType.isStruct(type)) return structReader(childFields(type), data, options);
  if (DataType.isMap(type)) return mapReader(entryFields(type), data, options);
  if (DataType.isDictionary(type)) return dictionaryReader(undictionaried(field), data, options);

  if (DataType.isUnion(type)) {
    const members = childReaders(childFields(type), data, options);
    return (index) => {
      const member = members[type.typeIdToChildIndex[data.typeIds[index]] as number] as ColumnReader;
      return member(data.valueOffsets ? Number(data.valueOffsets[index]) : index);
    };
  }

  const { format } = (options.codec ?? scalarCodec)(field);
  const stored = storedReader(data);
  const parsedAhead = fieldKind(field) === "rest" && parsedAheadReader(data, options.floatLists);
  if (parsedAhead) return (index) => parsedAhead(index) ?? format(stored(index));
  return (index) => format(stored(index));
}

function childReaders(fields: readonly Field[], data: Data, options: ReaderOptions): ColumnReader[] {
  return fields.map((field, at) => slotReader(field, data.children[at] as Data, options));
}

function listReader(item: Field, data: Data, options: ReaderOptions): ColumnReader {
  const child = data.children[0] as Data;
  const startOf = startReader(data);
  const readItem = slotReader(item, child, options);

  const general: ColumnReader = (index) => {
    const list: Value[] = [];
    for (let at = startOf(index), end = startOf(index + 1); at < end; at++) list.push(readItem(at));
    return list;
  };
  if (!DataType.isFloat(item.type)) return general;

  // A batch may get several readers, and its slices share one child, so float16 is widened only for a row that is read.
  const stored = (index: number) => child.values.subarray(startOf(index), startOf(index + 1));
  const floats: ColumnReader =
    item.type.precision === Precision.HALF ? (index) => widenFloat16(stored(index)) : stored;
  if (child.nullCount === 0) return floats;

  return (index) => {
    for (let at = startOf(index), end = startOf(index + 1); at < end; at++) {
      if (!child.getValid(at)) return general(index);
    }
    return floats(index);
  };
}

function widenFloat16(bits: Uint16Array): Float32Array {
  const floats = new Float32Array(bits.length);
  for (let at = 0; at < bits.length; at++) floats[at] = fromFloat16(bits[at] as number);
  return floats;
}

function structReader(fields: readonly Field[], data: Data, options: ReaderOptions): (index: number) => Row {
  const members = childReaders(fields, data, options).map((read, at) => {
    const field = fields[at] as Field;
    const rest = fieldKind(field) === "rest";
    return {
      read,
      rest,
      name: field.name,
      optional: rest || isAbsentWhenNull(field),
      child: data.children[at] as Data,
    };
  });

  return (index) => {
    const row: Row = {};
    for (const { read, rest, name, optional, child } of members) {
      if (optional && !child.getValid(index)) continue;
      try {
        if (rest) spread(row, read(index));
        else setKey(row, name, read(index));
      } catch (error) {
        throw rest ? error : inColumn(error, name);
      }
    }
    return row;
  };
}

function spread(row: Row, rest: Value): void {
  if (!isRecord(rest)) throw expected("a JSON object", rest);
  for (const key of Object.keys(rest)) setKey(row, key, rest[key] as Value);
}

function mapReader(fields: [Field, Field], data: Data, options: ReaderOptions): ColumnReader {
  const startOf = startReader(data);
  const [readKey, readValue] = childReaders(fields, data.children[0] as Data, options) as [
    ColumnReader,
    ColumnReader,
  ];

  return (index) => {
    const map: Row = {};
    for (let at = startOf(index), end = startOf(index + 1); at < end; at++) {
      const key = keyText(readKey(at));
      if (Object.hasOwn(map, key)) throw valueError(`the map has the key ${JSON.stringify(key)} twice`);
      setKey(map, key, readValue(at));
    }
    return map;
  };
}

function dictionaryReader(field: Field, data: Data, options: ReaderOptions): ColumnReader {
  const chunks = (data.dictionary?.data ?? []).map((chunk) => ({
    length: chunk.length,
    read: columnReader(field, chunk, options),
  }));

  return (index) => {
    let key = Number(data.values[index]);
    for (const { length, read } of chunks) {
      if (key < length) return read(key);
      key -= length;
    }
    throw valueError("the value is missing from the column's dictionary");
  };
}
