import type { Connector } from "@vecferry/core/connector";
import { type QdrantAddress, qdrantReaderConnector } from "@vecferry/core/qdrant-connector";

/** Lets the command and Spark read `qdrant+http://` URLs. */
export const connector: Connector<QdrantAddress> = {
  ...qdrantReaderConnector("http", () => import("./source.ts"), { page_size: 512 }),
  spark: async () => (await import("./spark.ts")).sparkSupport,
};
