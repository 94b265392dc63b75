// The peers: the loops that people write around Qdrant's own clients.
import type { MessageInitShape } from "@bufbuild/protobuf";
import {
  QdrantClient as GrpcClient,
  type PointStructSchema,
  type RetrievedPoint,
  type ValueSchema,
  type VectorOutput,
  type VectorSchema,
} from "@qdrant/js-client-grpc";
import { QdrantClient as RestClient } from "@qdrant/js-client-rest";
import type { BenchPoint, BenchVector } from "./workloads.ts";

export interface Tuning {
  size: number;
  inFlight: number;
}

/** The best settings found for the official clients, whose gRPC also has gzip off, and for every scroll. */
export const TUNED: Tuning = { size: 256, inFlight: 4 };
/** The best found for the write ceiling and for writer-grpc. The official client is slower with these. */
export const TUNED_UPSERT: Tuning = { size: 1024, inFlight: 4 };

/** What a first program does: one request at a time. */
export const SERIAL: Tuning = { size: 128, inFlight: 1 };

export const restClient = (url: string) => new RestClient({ url, checkCompatibility: false });
export const grpcClient = (url: string, compression = true) =>
  new GrpcClient({ url, compression, checkCompatibility: false });

/** Calls `work` for each stretch of `size` out of `count`, with `inFlight` calls under way. */
export async function inBatches(
  count: number,
  { size, inFlight }: Tuning,
  work: (start: number, end: number) => Promise<unknown>,
): Promise<undefined> {
  let next = 0;
  const lane = async () => {
    while (next < count) {
      const start = next;
      next = Math.min(count, start + size);
      await work(start, next);
    }
  };
  await Promise.all(Array.from({ length: inFlight }, lane));
}

const mapValues = <T, U>(object: Record<string, T>, convert: (value: T) => U) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]));

const grpcId = (id: number) => ({ pointIdOptions: { case: "num", value: BigInt(id) } }) as const;

function grpcValue(value: unknown): MessageInitShape<typeof ValueSchema> {
  if (typeof value === "string") return { kind: { case: "stringValue", value } };
  if (typeof value === "boolean") return { kind: { case: "boolValue", value } };
  if (Number.isInteger(value)) return { kind: { case: "integerValue", value: BigInt(value as number) } };
  if (typeof value === "number") return { kind: { case: "doubleValue", value } };
  if (Array.isArray(value)) return { kind: { case: "listValue", value: { values: value.map(grpcValue) } } };
  return {
    kind: { case: "structValue", value: { fields: mapValues(value as Record<string, unknown>, grpcValue) } },
  };
}

function grpcVector(vector: BenchVector): MessageInitShape<typeof VectorSchema> {
  if (!Array.isArray(vector)) return { vector: { case: "sparse", value: vector } };
  if (!Array.isArray(vector[0])) return { vector: { case: "dense", value: { data: vector as number[] } } };
  return {
    vector: { case: "multiDense", value: { vectors: (vector as number[][]).map((data) => ({ data })) } },
  };
}

export function grpcPoint({ id, vector, payload }: BenchPoint): MessageInitShape<typeof PointStructSchema> {
  return {
    id: grpcId(id),
    payload: mapValues(payload, grpcValue),
    vectors: {
      vectorsOptions: Array.isArray(vector)
        ? { case: "vector", value: grpcVector(vector) }
        : { case: "vectors", value: { vectors: mapValues(vector, grpcVector) } },
    },
  };
}

export function grpcScrollRequest(collectionName: string, start: number, end: number) {
  const all = { selectorOptions: { case: "enable", value: true } } as const;
  return { collectionName, offset: grpcId(start), limit: end - start, withPayload: all, withVectors: all };
}

/** The server answers in the old fields or in `vector`, by its version, and takes either back. */
const asInput = ({ data, indices, vectorsCount, vector }: VectorOutput) => ({
  data,
  indices,
  vectorsCount,
  vector,
});

/** A scrolled point, ready to be upserted. */
export function asUpsert({
  id,
  payload,
  vectors,
}: RetrievedPoint): MessageInitShape<typeof PointStructSchema> {
  const output = vectors?.vectorsOptions;
  if (output?.case === "vector")
    return { id, payload, vectors: { vectorsOptions: { case: "vector", value: asInput(output.value) } } };

  const named = mapValues(output?.value?.vectors ?? {}, asInput);
  return { id, payload, vectors: { vectorsOptions: { case: "vectors", value: { vectors: named } } } };
}
