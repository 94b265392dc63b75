// What the reader and the writer of each Spark format must agree on.
import { z } from "zod";
import type { Options } from "../../connector/connector.ts";
import type { ColumnOrigins, SparkFormat } from "../../connector/spark.ts";
import { option } from "../../options/option.ts";
import { parseOptions } from "../../options/parse-options.ts";

/** @internal */
export const QDRANT_SPARK_FORMAT = "io.qdrant.spark.Qdrant";

/** @internal */
export const FUSE_FORMAT = "spark-fuse-qdrant";

const FUSE_CONFIG = "spark.fuse.qdrant.config";
const FUSE_SCHEMA = "spark.fuse.qdrant.schema";

/** @internal */
export function qdrantSparkFormat(given: Options): SparkFormat {
  // qdrant-spark lets a list end in a comma.
  const options = Object.entries(given).map(([name, value]) => [
    name,
    /_(fields|names)$/.test(name) ? String(value).replace(/(?<![\s,])[\s,]+$/, "") : value,
  ]);

  return {
    options: Object.fromEntries(options),
    lenient: true,
    tableOptions: ({ name }) => ({ collection_name: name, point_shape: true }),
  };
}

/**
 * Options that stand beside the config win over those inside it.
 * @internal
 */
export function fuseFormat({ [FUSE_CONFIG]: text, [FUSE_SCHEMA]: schema, ...others }: Options): SparkFormat {
  const parsed = parseOptions(z.object({ [FUSE_CONFIG]: option.object().default({}) }), {
    [FUSE_CONFIG]: text,
  });
  const config = Object.entries(parsed[FUSE_CONFIG]).map(([name, value]) => [name.toLowerCase(), value]);

  return {
    options: { ...Object.fromEntries(config), ...others, ...(schema ? { schema } : {}) },
    lenient: true,
    plainSchema: true,
  };
}

const MAPPING_OPTION =
  /^(id_field|embedding_field|vector_fields?|(sparse|multi)_vector_\w*fields|payload_fields?)$/;

/**
 * A writer's options for a DataFrame. In qdrant-spark a column named `id` or `payload` is a payload key like any
 * other. A column that was read from a collection goes back to the part of the point that it came from.
 * @internal
 */
export function withReadPoints(options: Options, origins: ColumnOrigins): Options {
  const wasRead = (column: string) => origins[column]?.some((key) => key.startsWith("vecferry:qdrant:"));
  const mapped = Object.keys(options).filter((name) => MAPPING_OPTION.test(name));

  if (mapped.length === 0 && wasRead("id")) return { point_shape: true, ...options };
  if (options.point_shape !== undefined) return options;

  const spreadsPayload = wasRead("payload") && !mapped.some((name) => name.startsWith("payload_"));
  return { point_shape: false, ...(spreadsPayload && { payload_field: "payload" }), ...options };
}
