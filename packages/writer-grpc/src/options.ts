import { option } from "@vecferry/core";
import { addressOption, writeOptions } from "@vecferry/core/qdrant";
import { GRPC_PORT } from "@vecferry/transport-grpc";
import { z } from "zod";

export const optionsSchema = z.object({
  qdrant_url: addressOption(GRPC_PORT).describe("the server's gRPC address; no port means 6334"),
  collection_name: option.name().describe("the collection or alias"),
  retries: option.integer(0).default(3).describe("further attempts after a transient failure"),
  ...writeOptions({ batchSize: 64 }),
});

export type { QdrantWriteOptions } from "./option-types.ts";
