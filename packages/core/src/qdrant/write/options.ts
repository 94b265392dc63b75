import type { z } from "zod";
import type { RejectHandler } from "../../contract/reject.ts";
import { WRITE_MODES } from "../../contract/sink.ts";
import { option, readOption } from "../../options/option.ts";
import { connectionOptions } from "../connection-options.ts";
import { asUnsigned, type ShardKey } from "../point.ts";

export interface WriteProgress {
  /** Rows that Qdrant has confirmed. */
  written: number;
  /** Rows that were handed to `on_reject`. */
  rejected: number;
}

/** A column's name. Null, or the empty text that Spark would pass, means that there is no such column. */
const column = () =>
  option.custom<string | null, string | null>("a column's name", (value) =>
    value === null || value === "" ? null : typeof value === "string" ? value : undefined,
  );

function readShardKeys(value: unknown): ShardKey[] | undefined {
  const listed = typeof value === "string" && !value.trim().startsWith("[");
  const given = listed ? readOption.list(value) : [readOption.json(value)].flat();

  const keys = given?.map((key) => {
    if (typeof key !== "string") return asUnsigned(key);
    return listed && /^\d+$/.test(key) ? asUnsigned(BigInt(key)) : key;
  });
  return keys?.every((key) => key !== undefined) ? keys : undefined;
}

function readRenames(value: unknown): Map<string, string> | undefined {
  const entries = Object.entries(readOption.object(value) ?? { "": null });
  return entries.every((entry): entry is [string, string] => typeof entry[1] === "string")
    ? new Map(entries)
    : undefined;
}

/** The options that both Qdrant writers have. */
export function writeOptions(defaults: { batchSize: number }) {
  return {
    ...connectionOptions,

    id_field: column().optional().describe("the column with the id: an integer or a UUID"),
    id_mode: option
      .oneOf(["exact", "hash", "parse"])
      .default("exact")
      .describe(
        '"hash" turns a text key into a UUID and keeps it in the payload; "parse" reads digits as an integer',
      ),
    embedding_field: column().optional().describe("the column with one dense vector"),
    vector_name: option
      .text()
      .optional()
      .describe("the name for embedding_field or vector_field; none means the unnamed vector"),
    vector_field: column()
      .optional()
      .describe("the column with one vector, or with an object of named vectors"),
    vector_fields: option.list().optional().describe("columns with dense vectors"),
    vector_names: option.list().optional().describe("their names"),
    sparse_vector_value_fields: option
      .list()
      .optional()
      .describe("columns with the values of sparse vectors"),
    sparse_vector_index_fields: option.list().optional().describe("columns with their indices"),
    sparse_vector_fields: option
      .list()
      .optional()
      .describe("instead of those two: columns with {indices, values}"),
    sparse_vector_names: option.list().optional().describe("their names"),
    multi_vector_fields: option.list().optional().describe("columns with multivectors"),
    multi_vector_names: option.list().optional().describe("their names"),
    rename_vectors: option
      .custom<Record<string, string> | string, Map<string, string>>(
        'an object such as {"": "text"}',
        readRenames,
      )
      .optional()
      .describe('new names by old; "" is the unnamed vector'),
    payload_fields: option
      .list()
      .optional()
      .describe("the columns that become payload; all the others by default"),
    payload_field: column().optional().describe("a struct or JSON column whose keys become the payload"),
    point_shape: option
      .custom<boolean | string, boolean | "auto">("auto, true or false", (value) =>
        value === "auto" ? value : readOption.boolean(value),
      )
      .default("auto")
      .describe("the rows are {id, vector, payload, shard_key}"),
    schema: option.schema().optional().describe("Spark StructType JSON that decides the payload's types"),
    decimal_as: option
      .oneOf(["text", "number"])
      .default("text")
      .describe("decimals as exact text, or as doubles for range filters"),

    shard_key_selector: option
      .custom<string | number | readonly ShardKey[], ShardKey[]>("a list of shard keys", readShardKeys)
      .transform((keys) => (keys.length > 0 ? keys : undefined))
      .optional()
      .describe("custom shard keys; every row goes to each"),
    shard_key_field: column()
      .optional()
      .describe("the column with each row's shard key; empty drops the keys of points"),

    mode: option.oneOf(WRITE_MODES).optional(),
    operation: option
      .oneOf(["upsert", "insert_only", "set_payload", "update_vectors", "delete"])
      .default("upsert")
      .describe("upsert, insert_only, set_payload, update_vectors or delete"),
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

    on_reject: option.callback<RejectHandler>().optional(),
    on_progress: option.callback<(progress: WriteProgress) => void>().optional(),
    on_warning: option.callback<(message: string) => void>().optional(),
  };
}

export type WriteOptions = z.output<z.ZodObject<ReturnType<typeof writeOptions>>>;

export type Operation = WriteOptions["operation"];

/** Whether the operation changes points that must exist, rather than creating them. */
export function needsExisting(operation: Operation): boolean {
  return operation !== "upsert" && operation !== "insert_only";
}
