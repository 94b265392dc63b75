// The numbers are those of the fields in Qdrant's points.proto; the tests compare with its schemas.
import { float, type Json, type JsonObject, LIMITS, setKey } from "@vecferry/core";
import type { Point, PointId, ShardKey, StoredPoint, Vector } from "@vecferry/core/qdrant";
import { PayloadJson } from "./payload-json.ts";
import { ProtoReader } from "./proto-reader.ts";
import { fixed64, nested, varint } from "./wire-tags.ts";

/** Reads a ScrollResponse's next offset, stepping over its points. */
export function decodeNextOffset(bytes: Buffer): PointId | undefined {
  const reader = new ProtoReader(bytes);
  let next: PointId | undefined;

  while (reader.more(bytes.length)) {
    const tag = reader.varint();
    if (tag === nested(1)) next = readKey(reader, 1, 2);
    else reader.skip(tag);
  }
  return next;
}

/** `onLargeDouble` gets each point whose payload has a double that may be a rounded integer. */
export function decodePoints(
  bytes: Buffer,
  payloadAsJson = false,
  onLargeDouble?: (point: StoredPoint) => void,
): StoredPoint[] {
  const reader = new ProtoReader(bytes);
  const json = payloadAsJson ? new PayloadJson(reader) : undefined;
  const points: StoredPoint[] = [];

  while (reader.more(bytes.length)) {
    const tag = reader.varint();
    if (tag !== nested(2)) {
      reader.skip(tag);
      continue;
    }

    const before = reader.largeDoubles;
    const point = readPoint(reader, json);
    if (reader.largeDoubles > before) onLargeDouble?.(point);
    points.push(point);
  }
  return points;
}

function readPoint(reader: ProtoReader, json: PayloadJson | undefined): StoredPoint {
  const payload: JsonObject = {};
  const vectors: Point["vectors"] = [];
  let id: PointId | undefined;
  let shardKey: ShardKey | undefined;

  for (const end = reader.end(); reader.more(end); ) {
    const tag = reader.varint();
    if (tag === nested(2) && json) json.add();
    else if (tag === nested(2)) readEntry(reader, payload, 0);
    else if (tag === nested(1)) id = readKey(reader, 1, 2);
    else if (tag === nested(4)) readVectors(reader, vectors);
    else if (tag === nested(5)) shardKey = readKey(reader, 2, 1);
    else reader.skip(tag);
  }

  if (id === undefined) throw new Error("a point has no id");
  return { id, vectors, payload, shardKey, payloadJson: json?.finish() };
}

/** A PointId or a ShardKey: a number or text. */
function readKey(reader: ProtoReader, numberField: number, textField: number): PointId {
  let key: PointId | undefined;

  for (const end = reader.end(); reader.more(end); ) {
    const tag = reader.varint();
    if (tag === varint(numberField)) key = reader.integer64(false);
    else if (tag === nested(textField)) key = reader.string();
    else reader.skip(tag);
  }

  if (key === undefined) throw new Error("an id is empty");
  return key;
}

function readEntry(reader: ProtoReader, into: JsonObject, depth: number): void {
  let key = "";
  let value: Json = null;

  for (const end = reader.end(); reader.more(end); ) {
    const tag = reader.varint();
    if (tag === nested(1)) key = reader.name();
    else if (tag === nested(2)) value = readValue(reader, depth + 1);
    else reader.skip(tag);
  }
  setKey(into, key, value);
}

function readValue(reader: ProtoReader, depth: number): Json {
  if (depth > LIMITS.depth) throw new Error("a payload is nested deeper than Qdrant allows");
  let value: Json = null;

  for (const end = reader.end(); reader.more(end); ) {
    // Of several kinds, the last counts.
    value = null;
    const tag = reader.varint();
    if (tag === nested(4)) value = reader.string();
    else if (tag === varint(3)) value = reader.integer64(true);
    else if (tag === fixed64(2)) value = float(reader.double());
    else if (tag === varint(5)) value = reader.varint() !== 0;
    else if (tag === nested(6)) value = readStruct(reader, depth);
    else if (tag === nested(7)) value = readList(reader, depth);
    else if (tag === varint(1)) reader.skip(tag);
    else throw new Error("a payload value is of an unknown kind");
  }
  return value;
}

function readStruct(reader: ProtoReader, depth: number): JsonObject {
  const struct: JsonObject = {};
  eachField(reader, 1, () => readEntry(reader, struct, depth));
  return struct;
}

function readList(reader: ProtoReader, depth: number): Json[] {
  const list: Json[] = [];
  eachField(reader, 1, () => list.push(readValue(reader, depth + 1)));
  return list;
}

/** Enters a message and calls `read` at each of its nested fields with the given number. */
function eachField(reader: ProtoReader, field: number, read: () => void): void {
  for (const end = reader.end(); reader.more(end); ) {
    const tag = reader.varint();
    if (tag === nested(field)) read();
    else reader.skip(tag);
  }
}

function readVectors(reader: ProtoReader, into: Point["vectors"]): void {
  for (const end = reader.end(); reader.more(end); ) {
    const tag = reader.varint();
    if (tag === nested(1)) into.push(["", readVector(reader)]);
    else if (tag === nested(2)) eachField(reader, 1, () => into.push(readNamedVector(reader)));
    else reader.skip(tag);
  }
}

function readNamedVector(reader: ProtoReader): [string, Vector] {
  let name = "";
  let vector: Vector | undefined;

  for (const end = reader.end(); reader.more(end); ) {
    const tag = reader.varint();
    if (tag === nested(1)) name = reader.name();
    else if (tag === nested(2)) vector = readVector(reader);
    else reader.skip(tag);
  }

  if (vector === undefined) throw new Error("a named vector has no value");
  return [name, vector];
}

/** Qdrant 1.16 fills `data`, `indices` and `vectors_count`; 1.17 fills one of the fields from 101 on. */
function readVector(reader: ProtoReader): Vector {
  const end = reader.end();
  let indices: number[] | undefined;
  let rows = 0;
  let newer: { tag: number; at: number } | undefined;

  const data = reader.floats(end, (tag) => {
    if (tag === nested(2)) {
      indices = readIndices(reader);
    } else if (tag === varint(3)) {
      rows = reader.varint();
    } else {
      if (tag >= nested(101)) newer = { tag, at: reader.at };
      reader.skip(tag);
    }
  });

  if (newer) {
    reader.at = newer.at;
    const vector = readNewerVector(reader, newer.tag);
    reader.at = end;
    return vector;
  }
  if (indices) return sparse(indices, data);
  if (rows === 0) return data;

  const size = data.length / rows;
  if (!Number.isInteger(size) || size === 0) throw new Error("a multivector's rows are uneven");
  return Array.from({ length: rows }, (_, row) => data.subarray(row * size, (row + 1) * size));
}

function readIndices(reader: ProtoReader): number[] {
  const indices: number[] = [];
  for (const end = reader.end(); reader.more(end); ) {
    const tag = reader.varint();
    if (tag >> 3 === 1) reader.integers(tag, indices);
    else reader.skip(tag);
  }
  return indices;
}

function readNewerVector(reader: ProtoReader, kind: number): Vector {
  if (kind === nested(101)) return reader.floats(reader.end());

  if (kind === nested(102)) {
    const indices: number[] = [];
    const values = reader.floats(reader.end(), (tag) =>
      tag >> 3 === 2 ? reader.integers(tag, indices) : reader.skip(tag),
    );
    return sparse(indices, values);
  }

  if (kind !== nested(103)) throw new Error("a vector is of an unknown kind");
  const rows: Float32Array[] = [];
  eachField(reader, 1, () => rows.push(reader.floats(reader.end())));
  return rows;
}

function sparse(indices: number[], values: Float32Array): Vector {
  if (indices.length !== values.length)
    throw new Error("a sparse vector's indices and values differ in number");
  return { indices: new Uint32Array(indices), values };
}
