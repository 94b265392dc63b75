import { z } from "zod";
import { option, readOption } from "../../../options/option.ts";
import { parseOptions } from "../../../options/parse-options.ts";
import { vectorEncodingOption } from "../../../vectors/vector-options.ts";
import { asUnsigned, type ShardKey } from "../../point.ts";

/** Null, or the empty text that Spark would pass, means that there is no such column. */
function readColumn(value: unknown): string | null | undefined {
  if (value === null || value === "") return null;
  return typeof value === "string" ? value : undefined;
}

const column = () => option.custom<string | null, string | null>("a column's name", readColumn);

/** A list becomes its JSON text, which is what the command line would pass. */
function readIdColumns(value: unknown[]): string | null | undefined {
  const names = readOption.list(value);
  return names && (names.length > 1 ? JSON.stringify(names) : readColumn(names[0] ?? null));
}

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

/** The options that say how a row becomes a point. */
export const mappingOptions = {
  id_field: option
    .custom<string | readonly string[] | null, string | null>(
      "a column's name, or a list of names",
      (value) => (Array.isArray(value) ? readIdColumns(value) : readColumn(value)),
    )
    .optional()
    .describe(
      'the column or path with the id: an integer or a UUID; with id_mode "hash", also several columns',
    ),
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
    .describe("the column with one vector, or with an object of named vectors; or a pattern such as dim_*"),
  vector_fields: option.list().optional().describe("columns with dense vectors"),
  vector_names: option.list().optional().describe("their names"),
  sparse_vector_value_fields: option.list().optional().describe("columns with the values of sparse vectors"),
  sparse_vector_index_fields: option.list().optional().describe("columns with their indices"),
  sparse_vector_fields: option
    .list()
    .optional()
    .describe("instead of those two: columns with {indices, values}"),
  sparse_vector_names: option.list().optional().describe("their names"),
  multi_vector_fields: option.list().optional().describe("columns with multivectors"),
  multi_vector_names: option.list().optional().describe("their names"),
  vector_encoding: vectorEncodingOption,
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
  guess_mapping: option
    .boolean()
    .default(false)
    .describe("pick the obvious id and vector columns where no option names them"),
  nan_as_null: option.boolean().default(false).describe("store a NaN in the payload as null"),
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

  operation: option
    .oneOf(["upsert", "insert_only", "set_payload", "update_vectors", "delete"])
    .default("upsert")
    .describe("upsert, insert_only, set_payload, update_vectors or delete"),
};

const mappingSchema = z.object(mappingOptions);

export type MappingOptions = z.output<typeof mappingSchema>;

export type Operation = MappingOptions["operation"];

/** Parses those of a writer's options that concern the mapping, and passes over the others. */
export function parseMappingOptions(given: object): MappingOptions {
  const own = Object.entries(given).filter(([name]) => Object.hasOwn(mappingOptions, name.toLowerCase()));
  return parseOptions(mappingSchema, Object.fromEntries(own));
}

/** Whether the operation changes points that must exist, rather than creating them. */
export function needsExisting(operation: Operation): boolean {
  return operation !== "upsert" && operation !== "insert_only";
}
