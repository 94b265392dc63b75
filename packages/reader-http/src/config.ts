import type { PlainJson } from "@vecferry/core";
import { parseReadOptions, plainConfig, type QdrantReadOptions } from "@vecferry/core/qdrant";
import { optionsSchema } from "./source.ts";

type Config = QdrantReadOptions & Record<string, PlainJson>;

/** Checks the options, and returns them with their defaults as plain JSON that `readQdrant` takes. */
export function buildQdrantConfig(options: QdrantReadOptions): Config;
export function buildQdrantConfig(endpoint: string, options: Omit<QdrantReadOptions, "endpoint">): Config;
export function buildQdrantConfig(
  first: string | QdrantReadOptions,
  second?: object,
): Record<string, PlainJson> {
  return plainConfig(
    parseReadOptions(optionsSchema, typeof first === "string" ? { ...second, endpoint: first } : first),
  );
}
