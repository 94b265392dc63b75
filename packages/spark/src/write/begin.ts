import { createHash } from "node:crypto";
import {
  type BeginOptions,
  encodeSchema,
  type NoticeHandler,
  NoticeLog,
  optionError,
  type SparkStruct,
  settleMode,
  VecferryError,
} from "@vecferry/core";
import type { Options, SparkFormat } from "@vecferry/core/connector";
import { keepOptions, openFormat } from "../formats/open-format.ts";
import { commonOptions, optionsFor, sideOf } from "../formats/options-for.ts";
import { sparkNotices } from "../notices.ts";
import type { Described } from "../read/describe.ts";
import { toFilters } from "../read/predicates.ts";
import { columnOrigins, fromMarkedSchema } from "../schema/column-marks.ts";
import { checkLineage, withJsonColumns } from "../schema/json-columns.ts";
import { pack, unpack } from "../worker/opaque.ts";
import type { Command, Requests } from "../worker/protocol.ts";
import { type Fitting, findFitting, fitSchema, NO_FITTING } from "./fitting.ts";
import { openRejectsSink, REJECTS_SCHEMA } from "./rejects-folder.ts";
import { openJobSink, type WriteJob } from "./write-job.ts";

/** Begins a DataFrame write on the driver. */
export const begin: Command<"begin"> = async (request, channel) => {
  const { signal } = channel;
  const format = await openFormat(request);
  const common = commonOptions(format);

  const log = new NoticeLog({ strict: common.strict });
  const onNotice: NoticeHandler = (report) => {
    log.report(report);
    channel.onNotice(report);
  };

  const marked = fromMarkedSchema(request.schema);
  const schema = common.json_columns === undefined ? marked : withJsonColumns(marked, common.json_columns);
  if (request.lineage && common.json_columns === undefined) checkLineage(schema, request.lineage, onNotice);

  const parts = { origins: columnOrigins(request.schema), overwrite: overwriteOptions(format, request) };
  const sink = await openJobSink(format, parts, onNotice);
  const mode = settleMode(sink, request.mode);

  for (const name of ["mode", "savemode"] as const) {
    if ((common[name] ?? mode).toLowerCase() === mode) continue;
    const message = `Option "${name}" is ignored; the mode of the DataFrame's writer decides, and it is ${mode}.`;
    onNotice(sparkNotices.spark_option_ignored(message));
  }

  if (mode === "overwrite" && common.where !== undefined) {
    const problem = 'Option "where" limits only reads, and an overwrite also removes the rows that it hides.';
    if (request.table) throw optionError(`${problem} Use DELETE, then INSERT.`);
    onNotice(sparkNotices.spark_option_ignored(problem));
  }

  const jobId = request.streaming && mode === "append" ? streamJobId(request.options) : undefined;
  const options: BeginOptions = { jobId, distributed: true, signal, onNotice };

  let fitting = NO_FITTING;
  const job = await sink.begin(schema, mode, options).catch(async (error: unknown) => {
    const isMisfit = error instanceof VecferryError && error.code === "invalid_schema";
    const found = isMisfit && (await fittingForTarget(format, request.schema, signal));
    if (!found) throw error;

    fitting = found;
    return sink.begin(fitSchema(schema, fitting), mode, options);
  });

  try {
    log.throwIfRefused();
    const rejectsSink =
      common.rejects === undefined ? undefined : await openRejectsSink(common.rejects, request.folder);
    const rejects = await rejectsSink?.begin(REJECTS_SCHEMA, "append", { jobId, distributed: true, signal });

    const trustsJson = common.json_columns !== undefined;
    return pack({
      job,
      mode,
      schema: encodeSchema(schema),
      fitting,
      rejects,
      trustsJson,
      ...parts,
    } satisfies WriteJob);
  } catch (error) {
    await sink.abort(job).catch(() => {});
    throw error;
  }
};

function overwriteOptions(format: SparkFormat, { only }: Requests["begin"]): Options | undefined {
  const filters = only ? toFilters(unpack<Described>(only.described), only.predicates) : [];
  if (filters.length === 0) return undefined;
  if (format.overwriteOptions) return format.overwriteOptions(filters);

  const message =
    "This target cannot overwrite only the rows that meet a condition; use DELETE, then INSERT.";
  throw new VecferryError("unsupported", message);
}

/** Undefined if the target's columns cannot be read, or if they do not explain why the sink refused the schema. */
async function fittingForTarget(
  format: SparkFormat,
  spark: SparkStruct,
  signal: AbortSignal,
): Promise<Fitting | undefined> {
  try {
    // These two describe the rows and the table that are written, and would mislead a source.
    const options = keepOptions(
      await optionsFor(format, "source"),
      (name) => !/^(schema|settings)\b/.test(name),
    );
    const source = await (await sideOf(format, "source")).open(options);
    return findFitting(spark, await source.schema({ signal }));
  } catch {
    return undefined;
  }
}

/**
 * A micro-batch that is replayed after a restart must get the same generated ids, tokens and file names. The
 * wheel's driver is told neither the query nor the batch, so those are in each task's id, and the job's id stays the same.
 */
function streamJobId(options: Options): string {
  const named = (name: string) => Object.entries(options).find(([key]) => key.toLowerCase() === name)?.[1];
  const stream = String(named("checkpointlocation") ?? named("queryname"));
  return createHash("sha256").update(stream).digest("hex").slice(0, 32);
}
