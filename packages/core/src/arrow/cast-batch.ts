import { type Data, DataType, type Field, type RecordBatch, type Schema } from "apache-arrow";
import { rejectError, toReject } from "../contract/reject.ts";
import { isTextType } from "../schema/arrow-types.ts";
import { childFields, fieldKind, hasRest, isAbsentWhenNull } from "../schema/field-kind.ts";
import { sameLayout } from "../schema/merge-schemas.ts";
import { base64, stringifyJson } from "../values/stringify-json.ts";
import { inColumn } from "../values/value-error.ts";
import { createBatchBuilder, makeBatch } from "./batch-builder.ts";
import { buildData } from "./build-data.ts";
import { cellParser } from "./cell-parser.ts";
import { pickKeys, toSelection } from "./projection.ts";
import { columnReader, type ReaderOptions, rowReader } from "./row-reader.ts";
import { scalarCodec } from "./scalar-codec.ts";

/** Read for a plain text column, JSON and ids are their own text. */
const asText: ReaderOptions = {
  codec: (field) =>
    isTextType(field.type) ? scalarCodec(field.clone({ metadata: new Map() })) : scalarCodec(field),
};

/**
 * The batch in another schema, matched by column name: a column that it lacks is null, and one that the schema
 * lacks is left out. A float is rounded to its column's width; any other value that would change is an error
 * that names its row, counted from `firstRow`.
 */
export function castBatch(batch: RecordBatch, schema: Schema, firstRow = 1): RecordBatch {
  const sameNames = stringifyJson(schema.names as string[]) === stringifyJson(batch.schema.names as string[]);
  if ((hasRest(batch.schema) || hasRest(schema)) && !sameNames) return castRows(batch, schema, firstRow);

  const places = new Map(batch.schema.fields.map(({ name }, at) => [name, at]));
  const columns = schema.fields.map((target) => {
    const at = places.get(target.name) ?? -1;
    const [field, data] = [batch.schema.fields[at], batch.data.children[at]];
    if (field && data && sameLayout(field, target) && fitsNulls(field, target, data))
      return relabel(data, target);

    const read = field && data ? readerFor(target, field, data) : () => undefined;
    const parse = cellParser(target);
    const absent = (index: number) => field && isAbsentWhenNull(field) && !data?.getValid(index);
    const cells = Array.from({ length: batch.numRows }, (_, index) => {
      try {
        return parse(absent(index) ? undefined : read(index));
      } catch (error) {
        throw rejectError(toReject(inColumn(error, target.name), firstRow + index, ""));
      }
    });
    return buildData(target.type, cells);
  });

  return makeBatch(schema, columns, batch.numRows);
}

/** Row by row, because a key may move into or out of a rest column. */
function castRows(batch: RecordBatch, schema: Schema, firstRow: number): RecordBatch {
  const read = rowReader(batch);
  const builder = createBatchBuilder(schema);
  const wanted = hasRest(schema) ? undefined : toSelection(schema.fields.map(({ name }) => [name]));

  for (let index = 0; index < batch.numRows; index++) {
    try {
      builder.add(wanted ? pickKeys(read(index), wanted) : read(index));
    } catch (error) {
      throw rejectError(toReject(error, firstRow + index, ""));
    }
  }
  return builder.flush();
}

function fitsNulls(field: Field, target: Field, data: Data): boolean {
  // A JSON column whose empty slots are absent keys must spell a null out.
  const spellsNull = fieldKind(target) === "json" && isAbsentWhenNull(target) && !isAbsentWhenNull(field);
  if ((!target.nullable || spellsNull) && data.nullCount > 0) return false;

  if (DataType.isDictionary(field.type)) return true;

  const children = childFields(field.type);
  return childFields(target.type).every((child, at) =>
    fitsNulls(children[at] as Field, child, data.children[at] as Data),
  );
}

function relabel(data: Data, { type }: Field): Data {
  // A dictionary's type names the children of its values, but its data has none.
  if (DataType.isDictionary(type)) return data.clone(type);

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
    if (value instanceof Uint8Array) return base64(value);
    return value === null || typeof value === "string" ? value : stringifyJson(value, { nonFinite: true });
  };
}
