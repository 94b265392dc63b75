import type { SparkSupport } from "@vecferry/core/connector";
import { FUSE_FORMAT, fuseFormat, partitionsBySize } from "@vecferry/core/qdrant";

/** The reading half of the format `spark-fuse-qdrant`. */
export const sparkSupport: SparkSupport = {
  clusterOptions: partitionsBySize,

  formats: {
    [FUSE_FORMAT]: (given) => ({
      ...fuseFormat(given),

      async source() {
        const { optionsSchema, qdrantSource } = await import("./source.ts");
        return {
          names: Object.keys(optionsSchema.shape),
          open: (options) => qdrantSource(options as never),
          clusterOptions: partitionsBySize,
        };
      },

      calls: {
        async read_config({ optionsFor }) {
          const { buildQdrantConfig } = await import("./config.ts");
          const config = buildQdrantConfig((await optionsFor("source")) as never);
          // Unless the job names a number of partitions, the plan chooses one by the collection's size.
          return { ...config, partitions: given.partitions, where: given.where, columns: given.columns };
        },
      },
    }),
  },
};
