import { parseUuid } from "../values/uuid.ts";
import { integer, type JsonObject, type Row, setKey, type Value } from "../values/value.ts";

/** An unsigned 64-bit integer (a bigint only past 2^53), or a UUID in lower case with hyphens. */
export type PointId = number | bigint | string;

export type ShardKey = number | bigint | string;

export type SparseVector = { indices: Uint32Array; values: Float32Array };

/** Dense, sparse, or a multivector. */
export type Vector = Float32Array | SparseVector | Float32Array[];

export type VectorKind = "dense" | "sparse" | "multi";

/** A point between a connector's codec and the logic that all connectors share. */
export interface Point {
  id: PointId;
  /** The unnamed vector has the name `""`. */
  vectors: [name: string, vector: Vector][];
  payload: JsonObject;
  /** The payload as checked JSON text, for a wire that takes it. `payload` is then empty. */
  payloadText?: Uint8Array;
  shardKey?: ShardKey;
}

export function vectorKind(vector: Vector): VectorKind {
  return vector instanceof Float32Array ? "dense" : Array.isArray(vector) ? "multi" : "sparse";
}

export function sumOfSquares(floats: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < floats.length; index++) sum += (floats[index] as number) ** 2;
  return sum;
}

/** An integer from 0 to 2^64-1 in its usual form; undefined for any other value. */
export function asUnsigned(value: unknown): number | bigint | undefined {
  if (typeof value === "bigint") return BigInt.asUintN(64, value) === value ? integer(value) : undefined;
  return Number.isSafeInteger(value) && (value as number) >= 0 ? Math.abs(value as number) : undefined;
}

/** The integer that text spells, if it spells it the one usual way: `"007"` is not 7. */
export function unsignedFromText(text: string): number | bigint | undefined {
  return /^(0|[1-9]\d{0,19})$/.test(text) ? asUnsigned(BigInt(text)) : undefined;
}

/** A value that is an id as it stands; undefined for any other. */
export function asPointId(value: unknown): PointId | undefined {
  return typeof value === "string" ? parseUuid(value) : asUnsigned(value);
}

/** The inverse of `String(id)`. */
export function idFromText(text: string): PointId | undefined {
  return unsignedFromText(text) ?? parseUuid(text);
}

/** The order of a scroll: integers ascending, then UUIDs ascending. */
export function compareIds(left: PointId, right: PointId): number {
  if ((typeof left === "string") !== (typeof right === "string")) return typeof left === "string" ? 1 : -1;
  return left < right ? -1 : left > right ? 1 : 0;
}

/** The unnamed vector if it is alone and not sparse. Qdrant's APIs then write it without a name. */
export function bareVector(vectors: Point["vectors"]): Vector | undefined {
  const [first] = vectors;
  return first && vectors.length === 1 && first[0] === "" && !("indices" in first[1]) ? first[1] : undefined;
}

/** Vectors as an object by name, each converted by `convert`. */
export function vectorsByName(vectors: Point["vectors"], convert: (vector: Vector) => Value): Row {
  const named: Row = {};
  for (const [name, vector] of vectors) setKey(named, name, convert(vector));
  return named;
}

/** A vector as a cell, sharing its floats. */
export function vectorValue(vector: Vector): Value {
  return "indices" in vector ? { indices: Array.from(vector.indices), values: vector.values } : vector;
}
