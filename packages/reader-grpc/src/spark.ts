import type { Options, SparkSupport } from "@vecferry/core/connector";
import {
  collectionCatalog,
  partitionsBySize,
  QDRANT_SPARK_FORMAT,
  qdrantSparkFormat,
} from "@vecferry/core/qdrant";

/** The format has qdrant-spark's names for these options, and the reader has spark-fuse's. */
const READER_NAMES = new Map([
  ["qdrant_url", "endpoint"],
  ["collection_name", "collection"],
  ["retries", "max_retries"],
]);

const DEFAULTS = { with_vectors: true, page_size: 512 };

function renamed(options: Options): Options {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [READER_NAMES.get(name) ?? name, value]),
  );
}

/** The reading half of the format `io.qdrant.spark.Qdrant`, and its catalog. */
export const sparkSupport: SparkSupport = {
  clusterOptions: partitionsBySize,

  formats: {
    [QDRANT_SPARK_FORMAT]: (given) => ({
      ...qdrantSparkFormat(given),

      async source() {
        const { optionsSchema, qdrantSource } = await import("./source.ts");
        return {
          names: [...Object.keys(optionsSchema.shape), ...READER_NAMES.keys()],
          open: (options) => qdrantSource({ ...DEFAULTS, ...renamed(options) } as never),
          clusterOptions: partitionsBySize,
        };
      },

      catalog: async (options, signal) =>
        collectionCatalog(await import("./source.ts"), { ...renamed(options), signal }),
    }),
  },
};
