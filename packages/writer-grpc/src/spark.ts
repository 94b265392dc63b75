import type { SparkSupport } from "@vecferry/core/connector";
import { QDRANT_SPARK_FORMAT, qdrantSparkFormat, withReadPoints } from "@vecferry/core/qdrant";

/** With qdrant-spark's 64 points a request, the server spends much of its time on the requests themselves. */
const DEFAULTS = { batch_size: 1024, concurrency: 4 };

/** The writing half of the format `io.qdrant.spark.Qdrant`. */
export const sparkSupport: SparkSupport = {
  formats: {
    [QDRANT_SPARK_FORMAT]: (given) => ({
      ...qdrantSparkFormat(given),

      async sink() {
        const { optionsSchema } = await import("./options.ts");
        const { qdrantSink } = await import("./sink.ts");
        return {
          names: Object.keys(optionsSchema.shape),
          open: (options, origins) =>
            qdrantSink({ ...DEFAULTS, ...withReadPoints(options, origins) } as never),
        };
      },
    }),
  },
};
