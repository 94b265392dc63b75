import { option, type PlainJson, parseOptions } from "@vecferry/core";
import { endpointOptions, plainConfig, writeOptions } from "@vecferry/core/qdrant";
import { z } from "zod";
import type { QdrantWriteOptions } from "./option-types.ts";

export const optionsSchema = z.object({
  ...endpointOptions(),
  ...writeOptions({ batchSize: 128 }),
  payload_format: option
    .oneOf(["auto", "points", "batch"])
    .default("auto")
    .describe("the body of an upsert: points, batch, or auto"),
  write_method: option
    .oneOf(["auto", "put", "post"])
    .default("auto")
    .describe("put, post, or auto: post only if a gateway refuses put"),
});

export type { QdrantWriteOptions };

/** The columns that are used when no option names one. */
export const DEFAULT_COLUMNS = { id_field: "id", vector_field: "vector" };

/** The options of the spark-fuse entry points, which take the endpoint as an argument. */
export type SparkFuseWriteOptions = Omit<QdrantWriteOptions, "endpoint">;

/** Checks the options, and returns them with their defaults as plain JSON that `writeQdrant` takes. */
export function buildQdrantWriteConfig(
  options: QdrantWriteOptions,
): QdrantWriteOptions & Record<string, PlainJson>;
export function buildQdrantWriteConfig(
  endpoint: string,
  options: SparkFuseWriteOptions,
): QdrantWriteOptions & Record<string, PlainJson>;
export function buildQdrantWriteConfig(
  first: string | QdrantWriteOptions,
  second?: SparkFuseWriteOptions,
): Record<string, PlainJson> {
  const options = parseOptions(optionsSchema, withEndpoint(first, second));
  const mapsVectors =
    options.embedding_field ||
    options.vector_fields ||
    options.sparse_vector_names ||
    options.multi_vector_fields;
  const implied =
    options.point_shape === true ? {} : { id_field: "id", vector_field: mapsVectors ? undefined : "vector" };
  return plainConfig({ ...implied, ...options });
}

export function withEndpoint(
  first: string | QdrantWriteOptions,
  second: SparkFuseWriteOptions | undefined,
): QdrantWriteOptions {
  return typeof first === "string" ? ({ ...second, endpoint: first } as QdrantWriteOptions) : first;
}
