import type { Connector } from "@vecferry/core/connector";
import { type QdrantAddress, qdrantWriterConnector } from "@vecferry/core/qdrant-connector";

const load = async () => ({ ...(await import("./options.ts")), ...(await import("./sink.ts")) });

/** Lets the command and Spark write to `qdrant+grpc://` URLs. */
export const connector: Connector<QdrantAddress> = {
  ...qdrantWriterConnector("grpc", load, {
    urlOptions: ["qdrant_url", "collection_name"],
    defaults: { batch_size: 1024 },
  }),
  server: async () => (await import("./server-support.ts")).serverSupport,
  spark: async () => (await import("./spark.ts")).sparkSupport,
};
