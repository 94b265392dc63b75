import { isUtf8 } from "node:buffer";
import { type Data, type RecordBatch, Schema } from "apache-arrow";
import { makeBatch } from "../../arrow/batch-builder.ts";
import { sliceReader } from "../../arrow/read-stored.ts";
import { isTextType } from "../../schema/arrow-types.ts";
import { fieldKind, hasRest } from "../../schema/field-kind.ts";
import { type CompactRules, compactObjectEnd } from "../../values/compact-json.ts";
import { type Row, setKey } from "../../values/value.ts";
import type { Mapping } from "./mapping/mapping.ts";
import type { MappingOptions } from "./mapping/mapping-options.ts";
import { MAX_PAYLOAD_DEPTH } from "./mapping/row-to-payload.ts";
import { payloadRowReader } from "./mapping/typed-rows.ts";
import type { Writer } from "./writer.ts";

/** A row on its way to becoming a point. It is not fit to be shown to the user as a rejected row. */
export interface RowToMap {
  row: Row;
  /** The JSON text of the whole payload. The row's own payload column is then left empty. */
  payloadText?: Uint8Array;
}

const RULES: CompactRules = {
  depth: MAX_PAYLOAD_DEPTH,
  // Qdrant would round an integer past 64 bits, and may read a long fraction otherwise than its shortest spelling.
  takesLongNumber(bytes, start, end) {
    const text = String.fromCharCode(...bytes.subarray(start, end));
    const value = Number(text);
    return String(value) === text && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  },
};

/**
 * Reads a batch's rows with as little work as their points allow. Vectors stay typed arrays. A wire that sends JSON gets
 * a payload as the text that it is, since parsing it and writing it again is half the work of a copy.
 */
export function quickRowReader(
  batch: RecordBatch,
  mapping: Mapping,
  { options, wire }: Writer,
): (index: number) => RowToMap {
  const read = payloadRowReader(batch, options, "typed");
  const readWithText = wire.takesPayloadText ? payloadTextReader(batch, mapping, options) : undefined;
  return (index) => readWithText?.(index) ?? { row: read(index) };
}

/**
 * Reads rows without parsing their payload. It is undefined unless one JSON column is the whole payload and nothing
 * else. The reader gives undefined for a row whose text the parser has to judge.
 */
function payloadTextReader(
  batch: RecordBatch,
  mapping: Mapping,
  options: MappingOptions,
): ((index: number) => RowToMap | undefined) | undefined {
  const { fields } = batch.schema;
  const at = fields.findIndex(({ name }) => name === mapping.spread?.name);
  const field = fields[at];
  if (!field || fieldKind(field) !== "json" || !isTextType(field.type)) return undefined;
  if (!isWholePayload(field.name, batch.schema, mapping, options)) return undefined;

  const column = batch.data.children[at] as Data;
  const others = makeBatch(
    new Schema(fields.toSpliced(at, 1)),
    batch.data.children.toSpliced(at, 1),
    batch.numRows,
  );
  const [readOthers, readBytes] = [payloadRowReader(others, options), sliceReader(column, true)];

  return (index) => {
    if (!column.getValid(index)) return undefined;
    const payloadText = readBytes(index) as Uint8Array;
    if (compactObjectEnd(payloadText, 0, RULES) !== payloadText.length || !isUtf8(payloadText))
      return undefined;

    const row = readOthers(index);
    setKey(row, field.name, {});
    return { row, payloadText };
  };
}

/** Whether no other column adds to the payload, no option changes it, and no other part of the point comes out of it. */
function isWholePayload(column: string, schema: Schema, mapping: Mapping, options: MappingOptions): boolean {
  const { id, shardKey, vectors } = mapping;
  const otherParts = [...id, shardKey, ...vectors.flatMap(({ field, indexField }) => [field, indexField])];

  return (
    !hasRest(schema) &&
    schema.fields.every(({ name }) => mapping.isTaken(name)) &&
    !otherParts.some((part) => part?.column === column) &&
    !vectors.some(({ dimensions }) => dimensions?.has(column)) &&
    mapping.payload === undefined &&
    mapping.idMode !== "hash" &&
    options.schema === undefined
  );
}
