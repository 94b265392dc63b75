import type { Connector } from "@vecferry/core/connector";
import { type QdrantAddress, qdrantReaderConnector } from "@vecferry/core/qdrant-connector";

/** Lets the command and Spark read `qdrant+grpc://` URLs. */
export const connector: Connector<QdrantAddress> = {
  ...qdrantReaderConnector("grpc", () => import("./source.ts"), { page_size: 1024 }),
  spark: async () => (await import("./spark.ts")).sparkSupport,
};
