import { DataType, type Field, type RecordBatch, type Schema } from "apache-arrow";
import { createBatchBuilder } from "../../arrow/batch-builder.ts";
import { DecodedJson } from "../../arrow/scalar-codec.ts";
import { type Reject, type RejectHandler, reportReject, toReject } from "../../contract/reject.ts";
import { isListType, isTextType } from "../../schema/arrow-types.ts";
import { childFields, entryFields, fieldKind, itemField } from "../../schema/field-kind.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { getKey, isRecord, type Row, setKey, type Value } from "../../values/value.ts";
import { bareVector, type Point, type Vector, vectorsByName, vectorValue } from "../point.ts";
import { payloadColumn } from "../point-columns.ts";
import type { PayloadForm } from "./point-schema.ts";
import { payloadOf, type StoredPoint } from "./wire.ts";

/** A point's vectors as the REST API has them. */
export function restVector(vectors: Point["vectors"], convert: (vector: Vector) => Value): Value {
  const bare = bareVector(vectors);
  return bare ? convert(bare) : vectorsByName(vectors, convert);
}

/** The reject for a point that the transport could not read exactly. */
export function problemReject(point: StoredPoint, row: number): Reject {
  const { id, problem = "" } = point;
  return {
    row,
    location: `point ${id}`,
    column: "vector",
    reason: problem,
    value: { id, payload: payloadOf(point) },
  };
}

export interface RowLayout {
  schema: Schema;
  form: PayloadForm;
  /** The user gave the schema, so it chooses among the keys. Otherwise a key that it lacks is an error. */
  explicit: boolean;
}

/** Turns a point into a row for the layout's schema. */
function pointToRow({ schema, form, explicit }: RowLayout): (point: Point) => Row {
  const fields = new Map(schema.fields.map((field) => [field.name, field]));
  const vectorType: DataType | undefined = fields.get("vector")?.type;
  const named = DataType.isStruct(vectorType) || DataType.isMap(vectorType);
  const fit = explicit ? fitMembers(schema.fields) : undefined;

  return ({ id, vectors, payload, shardKey }) => {
    const row: Row = { id };

    if (named) row.vector = vectorsByName(vectors, vectorValue);
    else if (vectorType && vectors.length > 0)
      row.vector =
        vectors.length === 1
          ? vectorValue((vectors[0] as Point["vectors"][0])[1])
          : restVector(vectors, vectorValue);

    if (form === "columns")
      for (const key of Object.keys(payload)) setKey(row, payloadColumn(key), payload[key] as Value);
    else if (fields.has("payload")) row.payload = payload;

    if (shardKey !== undefined) row.shard_key = shardKey;
    return fit ? (fit(row) as Row) : row;
  };
}

type Fit = (value: Value) => Value;

/** Keeps the keys that the schema names, and gives a text column the JSON of any value that is not text. */
function fitter(field: Field): Fit {
  const type: DataType = field.type;

  if (DataType.isStruct(type)) return fitMembers(childFields(type));
  if (isTextType(type) && !fieldKind(field))
    return (value) => (value === null || typeof value === "string" ? value : stringifyJson(value));
  if (isListType(type)) {
    const fit = fitter(itemField(type));
    return (value) => (Array.isArray(value) ? value.map(fit) : value);
  }
  if (DataType.isMap(type)) {
    const fit = fitter(entryFields(type)[1]);
    return (value) =>
      isRecord(value)
        ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fit(item)]))
        : value;
  }
  return (value) => value;
}

function fitMembers(fields: readonly Field[]): Fit {
  const members = fields.map((field) => ({ name: field.name, fit: fitter(field) }));

  return (value) => {
    if (!isRecord(value)) return value;

    const row: Row = {};
    for (const { name, fit } of members) {
      const member = getKey(value, name);
      if (member !== undefined) setKey(row, name, fit(member));
    }
    return row;
  };
}

/** The payload goes to its column whole, as JSON text, so a reader need not make objects of it. */
export function takesPayloadJson({ form, explicit }: Pick<RowLayout, "form" | "explicit">): boolean {
  return form === "json" && !explicit;
}

/**
 * Turns pages of points into batches. `before` is the number of points that came before the page, and `wanted` says
 * for each point whether to keep it.
 */
export function pageToBatch(layout: RowLayout, onReject: RejectHandler | undefined) {
  const toRow = pointToRow(layout);
  const builder = createBatchBuilder(layout.schema);
  const asJson = takesPayloadJson(layout) && layout.schema.names.includes("payload");

  return async (
    points: readonly StoredPoint[],
    before: number,
    wanted?: readonly boolean[],
  ): Promise<RecordBatch> => {
    const rejects: Reject[] = [];

    for (const [index, point] of points.entries()) {
      const number = before + index + 1;
      if (wanted?.[index] === false) continue;
      if (point.problem) {
        rejects.push(problemReject(point, number));
        continue;
      }

      const row: Record<string, unknown> = toRow(point);
      const { payload, payloadJson } = point;
      if (asJson) row.payload = new DecodedJson(payloadJson ?? payload);

      try {
        builder.add(row);
      } catch (error) {
        if (asJson) row.payload = payloadOf(point);
        rejects.push({ ...toReject(error, number, row as Row), location: `point ${point.id}` });
      }
    }

    const batch = builder.flush();
    for (const reject of rejects) await reportReject(reject, onReject);
    return batch;
  };
}
