// The numbers are those of the fields in Qdrant's points.proto; the tests decode the bytes with its schemas.
import { inColumn, type Json, type JsonObject, valueError, WholeFloat } from "@vecferry/core";
import {
  bareVector,
  type Operation,
  type Point,
  type PointId,
  type ShardKey,
  type Vector,
} from "@vecferry/core/qdrant";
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
    const [update, setPayload] = [out.open(3), out.open(3)];
    writeEntries(out, 1, point.payload);
    writeSelector(out, 2, point.id);
    if (shardKeys) writeShardKeys(out, 3, shardKeys);
    out.close(setPayload);
    out.close(update);
  } else if (operation === "delete") {
    // The selectors of a request merge into one list of ids.
    writeSelector(out, 3, point.id);
  } else {
    const mark = out.open(3, WIDE);
    writeId(out, 1, point.id);
    if (operation !== "update_vectors") writeEntries(out, 3, point.payload);
    writeVectors(out, operation === "update_vectors" ? 2 : 4, point.vectors);
    out.close(mark, WIDE);
  }
  return out.finish();
}

function writeId(out: ProtoWriter, field: number, id: PointId): void {
  const mark = out.open(field);
  if (typeof id === "string") out.string(2, id);
  else out.integer(1, id);
  out.close(mark);
}

function writeSelector(out: ProtoWriter, field: number, id: PointId): void {
  const [selector, list] = [out.open(field), out.open(1)];
  writeId(out, 1, id);
  out.close(list);
  out.close(selector);
}

function writeShardKeys(out: ProtoWriter, field: number, keys: readonly ShardKey[]): void {
  const selector = out.open(field);
  for (const key of keys) {
    const mark = out.open(1);
    if (typeof key === "string") out.string(1, key);
    else out.integer(2, key);
    out.close(mark);
  }
  out.close(selector);
}

/** Among others the unnamed vector has the name "", and no vector at all is an empty map. */
function writeVectors(out: ProtoWriter, field: number, vectors: Point["vectors"]): void {
  const outer = out.open(field, WIDE);
  const bare = bareVector(vectors);
  const inner = out.open(bare ? 1 : 2, WIDE);

  if (bare) writeVector(out, bare);
  else writeNamedVectors(out, vectors);

  out.close(inner, WIDE);
  out.close(outer, WIDE);
}

function writeNamedVectors(out: ProtoWriter, vectors: Point["vectors"]): void {
  for (const [name, vector] of vectors) {
    const entry = out.open(1, WIDE);
    out.string(1, name);
    const value = out.open(2, WIDE);
    writeVector(out, vector);
    out.close(value, WIDE);
    out.close(entry, WIDE);
  }
}

function writeVector(out: ProtoWriter, vector: Vector): void {
  if (vector instanceof Float32Array) {
    writeDense(out, 101, vector);
  } else if (Array.isArray(vector)) {
    const mark = out.open(103, WIDE);
    for (const row of vector) writeDense(out, 1, row);
    out.close(mark, WIDE);
  } else {
    const mark = out.open(102, WIDE);
    out.floats(1, vector.values);
    out.packedIntegers(2, vector.indices);
    out.close(mark, WIDE);
  }
}

function writeDense(out: ProtoWriter, field: number, floats: Float32Array): void {
  const mark = out.open(field, WIDE);
  out.floats(1, floats);
  out.close(mark, WIDE);
}

function writeEntries(out: ProtoWriter, field: number, object: JsonObject): void {
  for (const key of Object.keys(object)) {
    const entry = out.open(field);
    out.string(1, key);
    try {
      writeValue(out, 2, object[key] as Json);
    } catch (error) {
      throw inColumn(error, key);
    }
    out.close(entry);
  }
}

function writeValue(out: ProtoWriter, field: number, value: Json): void {
  const mark = out.open(field);

  if (typeof value === "string") out.string(4, value);
  else if (typeof value === "number")
    Number.isSafeInteger(value) ? out.integer(3, value) : out.double(2, value);
  else if (typeof value === "boolean") out.integer(5, +value);
  else if (typeof value === "bigint") out.integer(3, int64(value));
  else if (value === null) out.integer(1, 0);
  else if (Array.isArray(value)) {
    const list = out.open(7);
    for (const item of value) writeValue(out, 1, item);
    out.close(list);
  } else if (value instanceof WholeFloat) out.double(2, value.value);
  else {
    const struct = out.open(6);
    writeEntries(out, 1, value);
    out.close(struct);
  }

  out.close(mark);
}

function int64(value: bigint): bigint {
  if (BigInt.asIntN(64, value) === value) return value;

  const remedy = BigInt.asUintN(64, value) === value ? "write it over HTTP, or as text" : "store it as text";
  throw valueError(
    `${value} is outside the 64-bit signed integers that Qdrant's gRPC API carries; ${remedy}`,
  );
}
