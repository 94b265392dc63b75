// Walks the bytes of a scroll answer. Vectors never become text or arrays; the rest goes to core's exact parser.
import { isRecord, type Json, type JsonObject } from "@vecferry/core";
import {
  asPointId,
  ByteWriter,
  FloatSlab,
  type Point,
  type PointId,
  type ShardKey,
  type StoredPoint,
  type Vector,
} from "@vecferry/core/qdrant";
import { JsonCursor } from "./json-cursor.ts";
import { parseFloats } from "./parse-floats.ts";

const NOT_FINITE =
  "the vector holds NaN or an infinity, which Qdrant's HTTP API writes as null; read it over gRPC";

/** How Qdrant ends an answer. Nothing in a payload can stand at the very end, so this cannot be mistaken. */
const ENDING = /\],"next_page_offset":(null|\d+|"[0-9a-f-]{36}")\},"status":"ok","time":[\d.e+-]+\}$/;

/** The next offset without reading the points; undefined if the answer is not laid out as usual. */
export function peekNextOffset(bytes: Buffer): { next: PointId | undefined } | undefined {
  const text = ENDING.exec(bytes.toString("latin1", Math.max(0, bytes.length - 160)))?.[1];
  if (text === undefined) return undefined;

  const next =
    text === "null" ? undefined : asPointId(text.startsWith('"') ? text.slice(1, -1) : BigInt(text));
  return text === "null" || next !== undefined ? { next } : undefined;
}

export function decodePage(
  bytes: Buffer,
  payloadAsJson = false,
): { points: StoredPoint[]; next: PointId | undefined } {
  const cursor = new JsonCursor(bytes);
  const slab = new FloatSlab(bytes.length / 8);
  const payloads = payloadAsJson ? new ByteWriter() : undefined;
  let points: StoredPoint[] | undefined;
  let next: Json | undefined;

  cursor.object((key) => {
    if (key !== "result") return void cursor.value();

    cursor.object((member) => {
      if (member === "next_page_offset") next = cursor.value();
      else if (member === "points") points = cursor.list(() => readPoint(cursor, slab, payloads));
      else cursor.value();
    });
  });
  cursor.finish();

  // Qdrant ends the last page with a null offset. One that is missing must not pass for that.
  if (points === undefined || next === undefined) throw new Error("it lacks points or next_page_offset");
  return { points, next: next === null ? undefined : toId(next) };
}

function toId(json: Json | undefined): PointId {
  const id = asPointId(json);
  if (id === undefined) throw new Error("an id is neither an integer nor a UUID");
  return id;
}

function readPoint(cursor: JsonCursor, slab: FloatSlab, payloads: ByteWriter | undefined): StoredPoint {
  const point: StoredPoint = {
    id: -1,
    vectors: [],
    payload: {},
    shardKey: undefined,
    problem: undefined,
    payloadJson: undefined,
  };

  const onNull = () => {
    point.problem = NOT_FINITE;
  };
  const floats = () => {
    const [start, end] = cursor.flatList();
    return parseFloats(cursor.bytes, start, end, slab, onNull);
  };

  cursor.object((key) => {
    if (key === "vector") return readVectors(cursor, floats, point.vectors);

    const json = payloads && key === "payload" ? cursor.compactObject() : undefined;
    if (payloads && json) {
      // A copy, because the answer's buffer is used again.
      payloads.append(json);
      point.payloadJson = payloads.finish(payloads.at - json.length);
      return;
    }

    const value = cursor.value();
    if (key === "id") point.id = toId(value);
    else if (key === "shard_key") point.shardKey = (value ?? undefined) as ShardKey | undefined;
    else if (key === "payload" && isRecord(value)) point.payload = value as JsonObject;
    else if (key === "payload" && value !== null) throw new Error("a payload is not an object");
  });

  if (point.id === -1) throw new Error("a point has no id");
  return point;
}

function readVectors(cursor: JsonCursor, floats: () => Float32Array, into: Point["vectors"]): void {
  if (cursor.isObject()) cursor.object((name) => void into.push([name, readVector(cursor, floats)]));
  else if (cursor.isList()) into.push(["", readVector(cursor, floats)]);
  else if (cursor.value() !== null) throw new Error("a vector is neither a list nor an object");
}

function readVector(cursor: JsonCursor, floats: () => Float32Array): Vector {
  if (!cursor.isObject()) return cursor.isListOfLists() ? cursor.list(floats) : floats();

  let indices: unknown;
  let values: Float32Array | undefined;
  cursor.object((key) => {
    if (key === "values") values = floats();
    else if (key === "indices")
      indices = JSON.parse(cursor.bytes.toString("latin1", ...inclusive(cursor.flatList())));
    else cursor.value();
  });

  const valid =
    Array.isArray(indices) &&
    indices.length === values?.length &&
    indices.every((index) => index >>> 0 === index);
  if (!valid || !values) throw new Error("a sparse vector's indices do not match its values");
  return { indices: new Uint32Array(indices as number[]), values };
}

function inclusive([start, end]: [number, number]): [number, number] {
  return [start, end + 1];
}
