import type { Options } from "../worker/protocol.ts";
import { connectorEnd, type Format } from "./format.ts";

/** The gRPC writer has qdrant-spark's names for these, and the reader has spark-fuse's. */
const READER_NAMES = new Map([
  ["qdrant_url", "endpoint"],
  ["collection_name", "collection"],
  ["retries", "max_retries"],
]);

/** `io.qdrant.spark.Qdrant`. */
export function qdrantSparkFormat(given: Options): Format {
  // qdrant-spark lets a list end in a comma.
  const options = Object.entries(given).map(([name, value]) => [
    name,
    /_(fields|names)$/.test(name) ? String(value).replace(/(?<![\s,])[\s,]+$/, "") : value,
  ]);

  return {
    options: Object.fromEntries(options),
    lenient: true,

    async source() {
      const { optionsSchema, qdrantSource } = await import("@vecferry/reader-grpc");
      const { names, open } = connectorEnd(optionsSchema, qdrantSource, {
        with_vectors: true,
        page_size: 512,
      });
      const rename = ([name, value]: [string, unknown]) => [READER_NAMES.get(name) ?? name, value];

      return {
        names: [...names, ...READER_NAMES.keys()],
        open: (own) => open(Object.fromEntries(Object.entries(own).map(rename))),
      };
    },

    async sink() {
      const { optionsSchema, qdrantSink } = await import("@vecferry/writer-grpc");
      return connectorEnd(optionsSchema, qdrantSink, { point_shape: false });
    },
  };
}
