import { type Data, DataType, type Field, type RecordBatch, Schema, Struct } from "apache-arrow";
import type { ColumnPath } from "../filters/filter.ts";
import { requireColumn, resolvePath } from "../schema/column-path.ts";
import { childFields, fieldKind } from "../schema/field-kind.ts";
import { getKey, isRecord, type Row, setKey, type Value } from "../values/value.ts";
import { VecferryError } from "../vecferry-error.ts";
import { makeBatch } from "./batch-builder.ts";
import { buildData } from "./build-data.ts";
import { cellParser } from "./cell-parser.ts";
import { columnReader } from "./row-reader.ts";

/** The keys that are wanted at one level; `true` keeps all of a value. */
export type Selection = Map<string, Selection | true>;

export function toSelection(paths: readonly (readonly string[])[]): Selection {
  const root: Selection = new Map();

  for (const path of paths) {
    let level: Selection | true = root;
    for (const [depth, name] of path.entries()) {
      if (level === true) break;
      const next: Selection | true = depth === path.length - 1 ? true : (level.get(name) ?? new Map());
      level.set(name, next);
      level = next;
    }
  }
  return root;
}

/** The selected keys of a row, nested as they were. */
export function pickKeys(row: Row, selection: Selection): Row {
  const picked: Row = {};

  for (const [key, inner] of selection) {
    const value = getKey(row, key);
    if (value === undefined) continue;
    if (inner === true || value === null) setKey(picked, key, value);
    else if (isRecord(value)) setKey(picked, key, pickKeys(value, inner));
  }
  return picked;
}

export interface Projection {
  schema: Schema;
  apply(batch: RecordBatch): RecordBatch;
}

interface Narrowed {
  field: Field;
  narrow(data: Data): Data;
}

/** Keeps the given columns, in the given order. `payload.year` keeps `payload` with that one key. */
export function createProjection(schema: Schema, columns: readonly ColumnPath[]): Projection {
  const selection = toSelection(columns.map((column) => resolvePath(column, schema)));
  for (const name of selection.keys()) requireColumn(schema, name);

  const { fields, narrow } = narrowMembers(schema.fields, selection);
  const projected = new Schema(fields, schema.metadata);
  return { schema: projected, apply: (batch) => makeBatch(projected, narrow(batch.data), batch.numRows) };
}

function narrowMembers(fields: readonly Field[], selection: Selection) {
  const members: (Narrowed & { at: number })[] = [];
  const others: Selection = new Map();
  const rest = fields.findIndex((field) => fieldKind(field) === "rest");

  for (const [name, inner] of selection) {
    const at = fields.findIndex((field, index) => field.name === name && index !== rest);
    if (at >= 0) members.push({ at, ...narrowField(fields[at] as Field, inner) });
    else others.set(name, inner);
  }
  if (rest >= 0 && others.size > 0) members.push({ at: rest, ...narrowField(fields[rest] as Field, others) });

  return {
    fields: members.map(({ field }) => field),
    narrow: (data: Data) => members.map(({ at, narrow }) => narrow(data.children[at] as Data)),
  };
}

function narrowField(field: Field, selection: Selection | true): Narrowed {
  if (selection === true) return { field, narrow: (data) => data };

  if (DataType.isStruct(field.type)) {
    const members = narrowMembers(childFields(field.type), selection);
    const type = new Struct(members.fields);
    return {
      field: field.clone({ type }),
      narrow: (data) =>
        data.clone(type, data.offset, data.length, data.nullCount, data.buffers, members.narrow(data)),
    };
  }

  const kind = fieldKind(field);
  if (kind !== "json" && kind !== "rest" && !DataType.isMap(field.type) && !DataType.isNull(field.type)) {
    const message = `Column "${field.name}" has no keys to select; select the whole column.`;
    throw new VecferryError("invalid_option", message, { column: field.name });
  }

  const parse = cellParser(field);
  const pick = (value: Value) => {
    if (value === null) return parse(null);
    return isRecord(value) ? parse(pickKeys(value, selection)) : null;
  };
  return {
    field,
    narrow(data) {
      const read = columnReader(field, data);
      return buildData(
        field.type,
        Array.from({ length: data.length }, (_, index) => (data.getValid(index) ? pick(read(index)) : null)),
      );
    },
  };
}
