import type { Data, Field, RecordBatch, Schema } from "apache-arrow";
import { rejectError, toReject } from "../contract/reject.ts";
import { isTextType } from "../schema/arrow-types.ts";
import { childFields, fieldKind } from "../schema/field-kind.ts";
import { sameLayout } from "../schema/merge-schemas.ts";
import { stringifyJson } from "../values/stringify-json.ts";
import { inColumn } from "../values/value-error.ts";
import { makeBatch } from "./batch-builder.ts";
import { buildData } from "./build-data.ts";
import { cellParser } from "./cell-parser.ts";
import { columnReader, type ReaderOptions } from "./row-reader.ts";
import { scalarCodec } from "./scalar-codec.ts";

/** Read for a plain text column, JSON and ids are their own text. */
const asText: ReaderOptions = {
  codec: (field) =>
    isTextType(field.type) ? scalarCodec(field.clone({ metadata: new Map() })) : scalarCodec(field),
};

/**
 * The batch in another schema, matched by column name: a column that it lacks is null, and one that the schema
 * lacks is left out. A value that would change is an error that names its row, counted from `firstRow`.
 */
export function castBatch(batch: RecordBatch, schema: Schema, firstRow = 1): RecordBatch {
  const columns = schema.fields.map((target) => {
    const at = batch.schema.fields.findIndex((field) => field.name === target.name);
    const [field, data] = [batch.schema.fields[at], batch.data.children[at]];
    if (field && data && sameLayout(field, target) && fitsNulls(target, data)) return relabel(data, target);

    const read = field && data ? readerFor(target, field, data) : () => undefined;
    const parse = cellParser(target);
    const cells = Array.from({ length: batch.numRows }, (_, index) => {
      try {
        return parse(read(index));
      } catch (error) {
        throw rejectError(toReject(inColumn(error, target.name), firstRow + index, ""));
      }
    });
    return buildData(target.type, cells);
  });

  return makeBatch(schema, columns, batch.numRows);
}

function fitsNulls(target: Field, data: Data): boolean {
  if (!target.nullable && data.nullCount > 0) return false;
  return childFields(target.type).every((child, at) => fitsNulls(child, data.children[at] as Data));
}

function relabel(data: Data, { type }: Field): Data {
  const children = childFields(type).map((child, at) => relabel(data.children[at] as Data, child));
  return data.clone(type, data.offset, data.length, data.nullCount, data.buffers, children);
}

function hasKinds(field: Field): boolean {
  return fieldKind(field) !== undefined || childFields(field.type).some(hasKinds);
}

function readerFor(target: Field, field: Field, data: Data): (index: number) => unknown {
  const plainText = isTextType(target.type) && !fieldKind(target);
  if (!plainText) {
    const keepsText = !isTextType(field.type) && !hasKinds(target);
    return columnReader(field, data, keepsText ? asText : {});
  }

  const read = columnReader(field, data, isTextType(field.type) ? asText : {});
  return (index) => {
    const value = read(index);
    return value === null || typeof value === "string" ? value : stringifyJson(value, { nonFinite: true });
  };
}
