import { type Json, option, optionError, parseJson, parseOptions, vectors } from "@vecferry/core/connector";
import { z } from "zod";
import { parsePostgresUrl } from "./url.ts";

const MIB = 1024 * 1024;

export const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] as const;

const textValues = (wanted: string) =>
  option.custom<Record<string, string | number | boolean> | string, Record<string, string>>(
    wanted,
    (value) => {
      const object = typeof value === "string" ? parseJson(value) : value;
      if (typeof object !== "object" || object === null || Array.isArray(object)) return undefined;

      const entries = Object.entries(object as Record<string, Json>).map(([name, item]) => [
        name,
        item?.valueOf(),
      ]);
      const valid = entries.every(([, item]) => item !== undefined && typeof item !== "object");
      return valid ? Object.fromEntries(entries.map(([name, item]) => [name, String(item)])) : undefined;
    },
  );

export const connectionOptionsSchema = z.object({
  url: option
    .name()
    .optional()
    .describe("postgres://user@host:5432/database[/table]; other options win over its parts"),
  host: option.name().optional().describe("the server's host name, or the folder of its Unix socket"),
  port: option.integer(1, 65_535).default(5432).describe("the server's port"),
  user: option.text().optional().describe("the user; by default PGUSER, or the system's user"),
  password: option.text().optional().describe("the user's password; by default PGPASSWORD"),
  database: option.text().optional().describe("the database; by default PGDATABASE, or the user's name"),
  sslmode: option
    .oneOf(SSL_MODES)
    .optional()
    .describe("disable, allow, prefer, require, verify-ca or verify-full; by default PGSSLMODE, or prefer"),
  ca_cert: option.certificate().optional().describe("PEM text of a private certificate authority"),
  sslrootcert: option.name().optional().describe("the file of a private certificate authority, or system"),
  sslcert: option.name().optional().describe("the file of a client certificate"),
  sslkey: option.name().optional().describe("the file of the client certificate's key"),
  channel_binding: option
    .oneOf(["disable", "prefer", "require"])
    .default("prefer")
    .describe("whether the login is bound to the TLS connection: disable, prefer or require"),
  application_name: option.text().default("vecferry").describe("the name that pg_stat_activity shows"),
  options: option.text().optional().describe("libpq's options, such as -c search_path=app"),
  settings: textValues("an object of setting names and values")
    .default({})
    .describe('PostgreSQL settings for each transaction, such as {"role": "loader"}'),
  connect_timeout: option.seconds().default(30).describe("seconds that a connection and its login may take"),
  timeout: option
    .seconds(0.001)
    .default(300)
    .describe("seconds that the server may stay silent while rows move"),
  max_retries: option.integer(0).default(3).describe("further attempts after a transient failure"),
  backoff_factor: option.seconds().default(0.5).describe("seconds before the first retry; doubles each time"),
  table: option.text().optional().describe("table or schema.table, in its exact case"),
});

const textColumns = option
  .list()
  .default([])
  .describe("columns that travel as PostgreSQL's own text, which holds values such as infinity");

export const sourceOptionsSchema = connectionOptionsSchema.extend({
  query: option.name().optional().describe("a SELECT to read instead of a table"),
  partitions: option
    .integer(1, 1024)
    .optional()
    .describe("splits to read side by side; by default up to 4 for a large table with a primary key"),
  ordered: option
    .boolean()
    .default(true)
    .describe("read in the primary key's order, so that a broken read can go on"),
  text_columns: textColumns,
});

export const sinkOptionsSchema = connectionOptionsSchema.extend({
  create_table: option
    .boolean()
    .default(false)
    .describe("create a missing table, and the extension if need be"),
  primary_key: option
    .list()
    .optional()
    .describe("the columns of a new table's key, or of the unique index on which rows replace each other"),
  column_types: textValues("an object of column names and PostgreSQL types")
    .default({})
    .describe('types for a new table\'s columns, such as {"embedding": "halfvec"}'),
  ...vectors.options,
  text_columns: textColumns,
  batch_size: option.integer(1).default(20_000).describe("most rows in one transaction"),
  batch_bytes: option
    .integer(1, 256 * MIB)
    .default(8 * MIB)
    .describe("a transaction ends with the row that reaches this size"),
  staging_schema: option
    .text()
    .optional()
    .describe("where an overwrite stages its rows; by default beside the table"),
  truncate: option
    .boolean()
    .default(false)
    .describe("an overwrite uses TRUNCATE, which frees the old rows' space at once but makes readers wait"),
  lock_timeout: option
    .seconds(0.001)
    .default(30)
    .describe("seconds that an overwrite waits for its lock on the table"),
});

export type { SinkOptions, SourceOptions } from "./option-types.ts";

export type ConnectionConfig = z.output<typeof connectionOptionsSchema> & { host: string };
export type SourceConfig = z.output<typeof sourceOptionsSchema> & ConnectionConfig;
export type SinkConfig = z.output<typeof sinkOptionsSchema> & ConnectionConfig;

/** `parseOptions`, with the parts of the option `url` standing in for options that are not given. */
export function parseWithUrl<T extends z.ZodObject>(
  schema: T,
  given: object,
): z.output<T> & { host: string } {
  const { url } = parseOptions(schema, given) as { url?: string };
  const stated = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
  const config = parseOptions(schema, { ...(url && parsePostgresUrl(url)), ...Object.fromEntries(stated) });

  if (typeof config.host !== "string") throw optionError('Give the option "url" or "host".');
  return { ...config, host: config.host };
}
