import {
  type ColumnPath,
  castBatch,
  createLeftover,
  decodeSchema,
  encodeSchema,
  type Filter,
  fromSparkSchema,
  option,
  parseColumns,
  parseJson,
  parseOptions,
  parseWhere,
  requireColumn,
  type SparkStruct,
  sliceRows,
  stringifyJson,
  toJson,
  toPlain,
  toSparkSchema,
  writeIpc,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import { z } from "zod";
import { takenBy, withoutOptions } from "../formats/format.ts";
import { openFormat, ownOptions } from "../formats/open-format.ts";
import { FUSE_FORMAT } from "../formats/spark-fuse.ts";
import { withPartitions } from "../partitions.ts";
import { fromMarkedSchema, toMarkedSchema } from "./column-marks.ts";
import type { Channel, Command, Target } from "./protocol.ts";

/** What all the tasks of a read share. It travels as exact JSON text. */
interface Scan {
  /** The schema of the source's batches, from `encodeSchema`. */
  planned: string;
  filters: Filter[];
  columns?: ColumnPath[];
  limit?: number;
  /** The schema that the job asked for. */
  given?: SparkStruct;
  /** The DataFrame's schema. */
  spark: SparkStruct;
}

const scanOptions = z.object({
  where: option.text().optional(),
  columns: option.text().optional(),
  limit: option.integer(0).optional(),
  schema: option.schema().optional(),
});

async function sourceSettings(target: Target, asked: SparkStruct | undefined, warn?: Channel["warn"]) {
  const format = openFormat(target);
  const end = await format.source();
  const own = await ownOptions(format, end, format.sink, warn);
  const wanted = parseOptions(
    scanOptions,
    withoutOptions(format.options, (name) => !(name in scanOptions.shape)),
  );

  const given = asked ?? (wanted.schema && toSparkSchema(wanted.schema));

  // A Qdrant reader's own limit spares inference the other points, but it counts before `where` does.
  const limit = wanted.where === undefined ? wanted.limit || undefined : undefined;
  return {
    end,
    wanted,
    given,
    options: {
      ...own,
      ...takenBy(end, { limit, schema: given && fromMarkedSchema(given), on_warning: warn }),
    },
  };
}

export const plan: Command<"plan"> = async (request, { signal, warn }) => {
  const { end, wanted, given, options } = await sourceSettings(request, request.schema, warn);
  const { limit } = wanted;
  const columns = wanted.columns === undefined ? undefined : parseColumns(wanted.columns);
  const filters = wanted.where === undefined ? [] : parseWhere(wanted.where);

  const isQdrant = end.names.includes("payload_as");
  const source = await end.open(
    isQdrant && limit === undefined ? await withPartitions(end.open, options, signal) : options,
  );
  const planned = await source.plan({ columns, filters, limit, signal });

  const { schema } = createLeftover(planned, { columns });
  const spark = request.schema ?? (given && !columns ? given : describe(schema, request.format, columns));
  for (const { name } of spark.fields) requireColumn(schema, name);

  const scan: Scan = {
    planned: encodeSchema(planned.schema),
    filters: planned.filters,
    columns,
    limit,
    given,
    spark,
  };

  // Tasks cannot share a count, so one task reads under a limit. Spark needs at least one.
  const together = limit !== undefined || planned.splits.length === 0;
  const partitions = together ? [planned.splits] : planned.splits.map((split) => [split]);
  return { schema: spark, scan: stringifyJson(toJson(scan)), partitions };
};

function describe(schema: Schema, format: string, columns: Scan["columns"]): SparkStruct {
  // spark-fuse's rows are {id, payload, vector}, in the order of the alphabet.
  const sorted = columns
    ? schema.fields
    : schema.fields.toSorted((left, right) => (left.name < right.name ? -1 : 1));
  const spark = format === FUSE_FORMAT ? toSparkSchema({ fields: sorted }) : toMarkedSchema(schema);

  // PySpark has no Arrow type for an interval of months, so it gets the ISO text.
  const isMonthly = (key: string, value: unknown) =>
    /^type$|Type$/.test(key) && (value === "interval" || value === "interval year to month");
  return JSON.parse(JSON.stringify(spark), (key, value) => (isMonthly(key, value) ? "string" : value));
}

export const read: Command<"read"> = async (request, { signal, send }) => {
  const scan = toPlain(parseJson(request.scan)) as unknown as Scan;
  const schema = fromSparkSchema(scan.spark);
  const { end, options } = await sourceSettings(request, scan.given);
  const source = await end.open(options);
  const leftover = createLeftover({ schema: decodeSchema(scan.planned), filters: scan.filters }, scan);

  const { limit = Infinity } = scan;
  let rows = 0;

  for (const split of request.splits) {
    if (rows >= limit) break;

    for await (const given of source.read(split, { signal })) {
      const batch = sliceRows(leftover.apply(given).batch, 0, limit - rows);
      if (batch.numRows > 0) await sendBatch(castBatch(batch, schema, rows + 1), send);

      rows += batch.numRows;
      if (rows >= limit) break;
    }
  }
  return { rows };
};

/** Each batch is an IPC stream of its own, so that an error can follow any of them. */
async function sendBatch(batch: RecordBatch, send: Channel["send"]): Promise<void> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of writeIpc(batch.schema, [batch])) chunks.push(chunk);

  await send({ batch: chunks.reduce((sum, chunk) => sum + chunk.length, 0) }, chunks);
}
