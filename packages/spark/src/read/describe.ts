import {
  createLeftover,
  encodeSchema,
  filterColumns,
  requireColumn,
  type SparkStruct,
  toSparkSchema,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { carriedType, toMarkedSchema } from "../schema/column-marks.ts";
import { pack } from "../worker/opaque.ts";
import type { Command } from "../worker/protocol.ts";
import { type SourceSettings, sourceSettings } from "./source-settings.ts";

/** What the later requests of a DataFrame or table must know of its source. */
export interface Described {
  /** The source's own schema, from `encodeSchema`. */
  source: string;
  /** The DataFrame's schema. */
  spark: SparkStruct;
  /** The schema that the job gave to Spark's reader. */
  asked?: SparkStruct;
}

/** Finds the schema, without planning splits if it can. */
export const describe: Command<"describe"> = async (request, { signal, onNotice }) => {
  const settings = await sourceSettings(request, request.schema, onNotice);
  const { columns, filters, asked } = settings;
  const source = await settings.side.open(settings.options);

  // With `columns`, a plan infers only those, and leaves out a column whose type cannot be read.
  const schema = columns
    ? (await source.plan({ columns: [...columns, ...filterColumns(filters)], signal })).schema
    : await source.schema({ signal });
  const spark = dataFrameSchema(schema, settings);

  const described: Described = { source: encodeSchema(schema), spark, asked };
  return { schema: spark, described: pack(described) };
};

/** The schema that Spark sees, given the schema of the source's batches. */
export function dataFrameSchema(ofSource: Schema, settings: SourceSettings): SparkStruct {
  const { columns, asked, given, plainSchema } = settings;
  const { schema } = createLeftover({ schema: ofSource, filters: [] }, { columns });

  const sorted = columns
    ? schema.fields
    : schema.fields.toSorted((left, right) => (left.name < right.name ? -1 : 1));
  const own = () => carriedType(plainSchema ? toSparkSchema({ fields: sorted }) : toMarkedSchema(schema));

  const spark = asked ?? (given && !columns ? given : own());
  for (const { name } of spark.fields) requireColumn(schema, name);
  return spark;
}
