import { inColumn, type Json, type JsonObject, valueError, WholeFloat } from "@vecferry/core";
import {
  bareVector,
  type Operation,
  type Point,
  type PointId,
  type ShardKey,
  type Vector,
} from "@vecferry/core/qdrant";
import {
  DELETE_POINTS,
  DENSE_VECTOR,
  LIST_VALUE,
  MAP_ENTRY,
  MULTI_DENSE_VECTOR,
  NAMED_VECTORS,
  POINT_ID,
  POINT_STRUCT,
  POINT_VECTORS,
  POINTS_IDS_LIST,
  POINTS_SELECTOR,
  POINTS_UPDATE_OPERATION,
  SET_PAYLOAD,
  SHARD_KEY,
  SHARD_KEY_SELECTOR,
  SPARSE_VECTOR,
  STRUCT,
  UPDATE_BATCH_POINTS,
  UPDATE_POINT_VECTORS,
  UPSERT_POINTS,
  VALUE,
  VECTOR,
  VECTORS,
} from "./field-numbers.ts";
import { type ProtoWriter, WIDE } from "./proto-writer.ts";

/** A point as fields of the request for its operation. */
export function encodePoint(
  out: ProtoWriter,
  point: Point,
  operation: Operation,
  shardKeys: readonly ShardKey[] | undefined,
): Uint8Array {
  out.begin();

  if (operation === "set_payload") {
    const update = out.open(UPDATE_BATCH_POINTS.operations);
    const setPayload = out.open(POINTS_UPDATE_OPERATION.setPayload);
    writeEntries(out, SET_PAYLOAD.payload, point.payload);
    writeSelector(out, SET_PAYLOAD.pointsSelector, point.id);
    if (shardKeys) writeShardKeys(out, SET_PAYLOAD.shardKeySelector, shardKeys);
    out.close(setPayload);
    out.close(update);
  } else if (operation === "delete") {
    // The selectors of a request merge into one list of ids.
    writeSelector(out, DELETE_POINTS.points, point.id);
  } else if (operation === "update_vectors") {
    const start = out.open(UPDATE_POINT_VECTORS.points, WIDE);
    writeId(out, POINT_VECTORS.id, point.id);
    writeVectors(out, POINT_VECTORS.vectors, point.vectors);
    out.close(start, WIDE);
  } else {
    const start = out.open(UPSERT_POINTS.points, WIDE);
    writeId(out, POINT_STRUCT.id, point.id);
    writeEntries(out, POINT_STRUCT.payload, point.payload);
    writeVectors(out, POINT_STRUCT.vectors, point.vectors);
    out.close(start, WIDE);
  }
  return out.finish();
}

function writeId(out: ProtoWriter, field: number, id: PointId): void {
  const start = out.open(field);
  if (typeof id === "string") out.string(POINT_ID.uuid, id);
  else out.integer(POINT_ID.num, id);
  out.close(start);
}

function writeSelector(out: ProtoWriter, field: number, id: PointId): void {
  const [selector, list] = [out.open(field), out.open(POINTS_SELECTOR.points)];
  writeId(out, POINTS_IDS_LIST.ids, id);
  out.close(list);
  out.close(selector);
}

function writeShardKeys(out: ProtoWriter, field: number, keys: readonly ShardKey[]): void {
  const selector = out.open(field);
  for (const key of keys) {
    const start = out.open(SHARD_KEY_SELECTOR.shardKeys);
    if (typeof key === "string") out.string(SHARD_KEY.keyword, key);
    else out.integer(SHARD_KEY.number, key);
    out.close(start);
  }
  out.close(selector);
}

/** Among others the unnamed vector has the name "", and no vector at all is an empty map. */
function writeVectors(out: ProtoWriter, field: number, vectors: Point["vectors"]): void {
  const outer = out.open(field, WIDE);
  const bare = bareVector(vectors);
  const inner = out.open(bare ? VECTORS.vector : VECTORS.vectors, WIDE);

  if (bare) writeVector(out, bare);
  else writeNamedVectors(out, vectors);

  out.close(inner, WIDE);
  out.close(outer, WIDE);
}

function writeNamedVectors(out: ProtoWriter, vectors: Point["vectors"]): void {
  for (const [name, vector] of vectors) {
    const entry = out.open(NAMED_VECTORS.vectors, WIDE);
    out.string(MAP_ENTRY.key, name);
    const value = out.open(MAP_ENTRY.value, WIDE);
    writeVector(out, vector);
    out.close(value, WIDE);
    out.close(entry, WIDE);
  }
}

function writeVector(out: ProtoWriter, vector: Vector): void {
  if (vector instanceof Float32Array) {
    writeDense(out, VECTOR.dense, vector);
  } else if (Array.isArray(vector)) {
    const start = out.open(VECTOR.multiDense, WIDE);
    for (const row of vector) writeDense(out, MULTI_DENSE_VECTOR.vectors, row);
    out.close(start, WIDE);
  } else {
    const start = out.open(VECTOR.sparse, WIDE);
    out.floats(SPARSE_VECTOR.values, vector.values);
    out.packedIntegers(SPARSE_VECTOR.indices, vector.indices);
    out.close(start, WIDE);
  }
}

function writeDense(out: ProtoWriter, field: number, floats: Float32Array): void {
  const start = out.open(field, WIDE);
  out.floats(DENSE_VECTOR.data, floats);
  out.close(start, WIDE);
}

function writeEntries(out: ProtoWriter, field: number, object: JsonObject): void {
  for (const key of Object.keys(object)) {
    const entry = out.open(field);
    out.string(MAP_ENTRY.key, key);
    try {
      writeValue(out, MAP_ENTRY.value, object[key] as Json);
    } catch (error) {
      throw inColumn(error, key);
    }
    out.close(entry);
  }
}

function writeValue(out: ProtoWriter, field: number, value: Json): void {
  const start = out.open(field);

  if (typeof value === "string") out.string(VALUE.string, value);
  else if (typeof value === "number")
    Number.isSafeInteger(value) ? out.integer(VALUE.integer, value) : out.double(VALUE.double, value);
  else if (typeof value === "boolean") out.integer(VALUE.bool, +value);
  else if (typeof value === "bigint") out.integer(VALUE.integer, int64(value));
  else if (value === null) out.integer(VALUE.null, 0);
  else if (Array.isArray(value)) {
    const list = out.open(VALUE.list);
    for (const item of value) writeValue(out, LIST_VALUE.values, item);
    out.close(list);
  } else if (value instanceof WholeFloat) out.double(VALUE.double, value.value);
  else {
    const struct = out.open(VALUE.struct);
    writeEntries(out, STRUCT.fields, value);
    out.close(struct);
  }

  out.close(start);
}

function int64(value: bigint): bigint {
  if (BigInt.asIntN(64, value) === value) return value;

  const remedy = BigInt.asUintN(64, value) === value ? "write it over HTTP, or as text" : "store it as text";
  throw valueError(
    `${value} is outside the 64-bit signed integers that Qdrant's gRPC API carries; ${remedy}`,
  );
}
