import type { z } from "zod";
import type { RejectHandler } from "../../contract/reject.ts";
import { WRITE_MODES } from "../../contract/sink.ts";
import { option } from "../../options/option.ts";
import { connectionOptions } from "../connection-options.ts";
import { mappingOptions } from "./mapping/mapping-options.ts";

export interface WriteProgress {
  /** Rows that Qdrant has confirmed. */
  written: number;
  /** Rows that were handed to `on_reject`. */
  rejected: number;
}

/** The options that both Qdrant writers have. */
export function writeOptions(defaults: { batchSize: number }) {
  return {
    ...connectionOptions,

    ...mappingOptions,

    /** What to do if the collection exists: append (the default), overwrite, error or ignore. */
    mode: option.oneOf(WRITE_MODES).optional(),
    unknown_ids: option
      .oneOf(["reject", "ignore"])
      .default("reject")
      .describe("reject or ignore a row that would change or delete a point that does not exist"),
    create_collection: option.boolean().default(false).describe("create the collection if it is missing"),
    distance: option
      .oneOf(["Cosine", "Euclid", "Dot", "Manhattan"])
      .optional()
      .describe("for a created collection: Cosine (default), Euclid, Dot or Manhattan"),
    collection_config: option
      .object()
      .optional()
      .describe("overrides for a created collection, as in Qdrant's create call, and payload_indexes"),
    defer_indexing: option.boolean().default(false).describe("build no vector index until the load ends"),
    wait_for_index: option
      .boolean()
      .default(true)
      .describe("an overwrite switches only once the new collection is indexed"),
    keep_previous: option
      .boolean()
      .default(false)
      .describe("an overwrite leaves the old collection in place, as a way back"),

    batch_size: option.integer(1).default(defaults.batchSize).describe("most points in one request"),
    batch_bytes: option
      .integer(1)
      .default(4 * 1024 * 1024)
      .describe("most bytes in one request of several points"),
    concurrency: option.integer(1, 256).default(8).describe("requests in flight"),
    wait: option.boolean().default(true).describe("count a row as written only once it is applied"),
    ordering: option
      .oneOf(["weak", "medium", "strong"])
      .optional()
      .describe("write ordering among replicas: weak, medium or strong"),

    /** Makes `writeQdrant` fail at a notice of loss or change. */
    strict: option.boolean().optional(),
    /** Takes each bad row, so that the good ones still arrive. */
    on_reject: option.callback<RejectHandler>().optional(),
    /** Called as Qdrant confirms batches. */
    on_progress: option.callback<(progress: WriteProgress) => void>().optional(),
    /** Takes the message of each notice, in place of `process.emitWarning`. */
    on_warning: option.callback<(message: string) => void>().optional(),
  };
}

export type WriteOptions = z.output<z.ZodObject<ReturnType<typeof writeOptions>>>;
