import type { Connector, Options } from "@vecferry/core/connector";
import { parseTableName } from "./sql-text.ts";
import { missingTableError, type PostgresAddress, parsePostgresUrl, SCHEMES } from "./url.ts";

const urlParts = {
  urlOptions: ["url", "host", "port", "database"],
  optionsFromUrl(address: PostgresAddress, given: Options): Options {
    if ((address.table ?? given.table ?? given.query) === undefined) throw missingTableError();
    return { ...address };
  },
};

/** Lets the command and Spark use `postgres://` URLs. */
export const connector: Connector<PostgresAddress> = {
  name: "pgvector",
  schemes: SCHEMES,
  urlForms: [{ form: "postgres://user@host:5432/database/table", note: "also schema.table and ?sslmode=" }],
  parseUrl: parsePostgresUrl,

  identify({ host, port, database, table }) {
    if (table === undefined) return undefined;
    const { schema = "public", name } = parseTableName(table);
    return JSON.stringify(["pgvector", host.toLowerCase(), port, database, schema, name]);
  },

  secretOptions: ["password"],
  tuningOptions: [
    "sslmode",
    "ca_cert",
    "sslrootcert",
    "sslcert",
    "sslkey",
    "channel_binding",
    "application_name",
    "connect_timeout",
    "timeout",
    "max_retries",
    "backoff_factor",
    "batch_size",
    "batch_bytes",
    "truncate",
    "lock_timeout",
  ],

  async source() {
    const { sourceOptionsSchema } = await import("./options.ts");
    const { pgvectorSource } = await import("./source.ts");
    return { schema: sourceOptionsSchema, create: pgvectorSource, ...urlParts };
  },

  async sink() {
    const { sinkOptionsSchema } = await import("./options.ts");
    const { pgvectorSink } = await import("./sink.ts");
    return { schema: sinkOptionsSchema, create: pgvectorSink, defaults: { create_table: true }, ...urlParts };
  },

  server: async () => (await import("./server/server-support.ts")).serverSupport,
};
