import type { Connector } from "@vecferry/core/connector";
import { type QdrantAddress, qdrantWriterConnector } from "@vecferry/core/qdrant-connector";

const load = async () => ({ ...(await import("./options.ts")), ...(await import("./sink.ts")) });

/** Lets the command and Spark write to `qdrant+http://` URLs. */
export const connector: Connector<QdrantAddress> = {
  ...qdrantWriterConnector("http", load, {
    urlOptions: ["endpoint", "collection"],
    defaults: { batch_size: 256 },
  }),
  server: async () => (await import("./server-support.ts")).serverSupport,
  spark: async () => (await import("./spark.ts")).sparkSupport,
};
