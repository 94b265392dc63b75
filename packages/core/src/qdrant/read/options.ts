import type { z } from "zod";
import { type NoticeHandler, noticeHandler } from "../../contract/notice.ts";
import type { RejectHandler } from "../../contract/reject.ts";
import { option, readOption } from "../../options/option.ts";
import { optionError, parseOptions } from "../../options/parse-options.ts";
import type { JsonObject } from "../../values/value.ts";
import type { ReadConsistency } from "../connection.ts";
import { connectionOptions, endpointOptions } from "../connection-options.ts";
import { asPointId, idFromText, type PointId } from "../point.ts";
import { checkFilter } from "./check-filter.ts";

export type PayloadSelector = boolean | string[] | JsonObject;
export type VectorSelector = boolean | string[];

function readNames(value: unknown): VectorSelector | undefined {
  if (typeof value === "boolean") return value;
  if (typeof value === "string" && /^\s*(true|false)\s*$/i.test(value)) return readOption.boolean(value);

  const names = readOption.list(value);
  return names?.length === 0 ? false : names;
}

function readPayloadSelector(value: unknown): PayloadSelector | undefined {
  const isObject =
    typeof value === "string"
      ? value.trim().startsWith("{")
      : typeof value === "object" && !Array.isArray(value);
  return isObject ? readOption.object(value) : readNames(value);
}

function readFilter(value: unknown): JsonObject | undefined {
  const filter = readOption.object(value);
  if (filter) checkFilter(filter);
  return filter;
}

function readConsistency(value: unknown): ReadConsistency | undefined {
  const text = String(value).trim().toLowerCase();
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  return (["majority", "quorum", "all"] as const).find((word) => word === text);
}

/** The options of both Qdrant readers. */
export function readOptions(defaultPort?: number) {
  return {
    ...endpointOptions(defaultPort),
    ...connectionOptions,

    with_payload: option
      .custom<boolean | string | readonly string[] | object, PayloadSelector>(
        "true, false, keys, or a selector object",
        readPayloadSelector,
      )
      .default(true)
      .describe("true, false, a list of keys, or a Qdrant selector object"),
    with_vectors: option
      .custom<boolean | string | readonly string[], VectorSelector>("true, false or vector names", readNames)
      .default(false)
      .describe("true, false, or a list of vector names"),
    filter: option
      .custom<object | string, JsonObject>("a Qdrant filter", readFilter)
      .optional()
      .describe("a Qdrant filter, as JSON"),
    offset: option
      .custom<PointId, PointId>("a point id: a UUID, or an integer from 0 to 2^64-1", (value) =>
        typeof value === "string" ? idFromText(value.trim()) : asPointId(value),
      )
      .optional()
      .describe("the id to start at"),
    limit: option.integer(1).optional().describe("most points in all"),
    page_size: option
      .integer(1, 2 ** 32 - 1)
      .default(128)
      .describe("most points in one answer"),
    page_bytes: option
      .integer(1, 32 * 1024 * 1024)
      .default(16 * 1024 * 1024)
      .describe("pages shrink to about this many bytes"),
    max_pages: option.integer(1).optional().describe("most pages"),
    partitions: option.integer(1, 10_000).default(1).describe("id ranges that are read side by side"),
    consistency: option
      .custom<ReadConsistency | string, ReadConsistency>(
        "majority, quorum, all, or a number of replicas",
        readConsistency,
      )
      .optional()
      .describe("how many replicas a read asks: majority, quorum, all, or a number"),

    payload_as: option
      .oneOf(["struct", "columns", "json"])
      .optional()
      .describe("the payload as one struct, as columns, or as JSON text"),
    schema: option.schema().optional().describe("Spark StructType JSON of the rows, instead of inferring it"),
    infer_schema: option.boolean().default(true).describe("false requires a schema"),
    infer_sample: option
      .integer(1)
      .optional()
      .describe("infer the schema from this many points instead of all"),
    /** With `typed`, plain points have their vectors as `Float32Array`s. */
    vectors_as: option.oneOf(["array", "typed"]).default("array"),

    /** Receives each point that does not fit the schema. Without it, the first one is an error. */
    on_reject: option.callback<RejectHandler>().optional(),
    /** Receives the message of each notice, in place of `process.emitWarning`. */
    on_warning: option.callback<(message: string) => void>().optional(),
  };
}

export type ReadSchema = z.ZodObject<ReturnType<typeof readOptions>>;

export type ReadOptions = z.output<ReadSchema>;

/** Where a read's notices go: to the job's handler if there is one, and otherwise out as warnings. */
export function noticesOf({ on_warning }: ReadOptions, onNotice?: NoticeHandler): NoticeHandler {
  return noticeHandler(onNotice, on_warning ?? ((message) => process.emitWarning(message)));
}

export function parseReadOptions(schema: ReadSchema, given: unknown): ReadOptions {
  const options = parseOptions(schema, given);
  if (!options.infer_schema && !options.schema)
    throw optionError('Option "schema" is required when infer_schema is false.');
  return options;
}
