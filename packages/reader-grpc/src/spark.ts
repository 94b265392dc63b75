import type { SparkSupport } from "@vecferry/core/connector";
import {
  collectionCatalog,
  ENDPOINT_SYNONYMS,
  partitionsBySize,
  QDRANT_SPARK_FORMAT,
  qdrantSparkFormat,
  withEndpointNames,
} from "@vecferry/core/qdrant";

const DEFAULTS = { with_vectors: true, page_size: 512 };

/** The reading half of the format `io.qdrant.spark.Qdrant`, and its catalog. */
export const sparkSupport: SparkSupport = {
  clusterOptions: partitionsBySize,

  formats: {
    [QDRANT_SPARK_FORMAT]: (given) => ({
      ...qdrantSparkFormat(given),

      async source() {
        const { optionsSchema, qdrantSource } = await import("./source.ts");
        return {
          names: [...Object.keys(optionsSchema.shape), ...ENDPOINT_SYNONYMS.keys()],
          open: (options) => qdrantSource({ ...DEFAULTS, ...withEndpointNames(options) } as never),
          clusterOptions: partitionsBySize,
        };
      },

      catalog: async (options, signal) =>
        collectionCatalog(await import("./source.ts"), { ...withEndpointNames(options), signal }),
    }),
  },
};
