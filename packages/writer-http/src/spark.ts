import type { SparkSupport } from "@vecferry/core/connector";
import { FUSE_FORMAT, fuseFormat } from "@vecferry/core/qdrant";

/** The writing half of the format `spark-fuse-qdrant`. */
export const sparkSupport: SparkSupport = {
  formats: {
    [FUSE_FORMAT]: (given) => ({
      ...fuseFormat(given),

      async sink() {
        const { optionsSchema } = await import("./options.ts");
        const { qdrantSink } = await import("./sink.ts");
        return {
          names: Object.keys(optionsSchema.shape),
          // In this format a schema describes the rows that are read.
          open: ({ schema: _schema, ...options }) => qdrantSink({ point_shape: false, ...options } as never),
        };
      },

      calls: {
        async write_config({ optionsFor }) {
          const { buildQdrantWriteConfig } = await import("./options.ts");
          return buildQdrantWriteConfig({ point_shape: false, ...(await optionsFor("sink")) } as never);
        },

        async write_points({ optionsFor, records, signal, onWarning }) {
          const { writeQdrantPoints } = await import("./sink.ts");
          const options = { ...(await optionsFor("sink")), signal, on_warning: onWarning };
          return writeQdrantPoints(records(), options as never);
        },
      },
    }),
  },
};
