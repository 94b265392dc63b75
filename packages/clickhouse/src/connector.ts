import { type Connector, type Options, optionError } from "@vecferry/core/connector";
import { type ClickHouseAddress, parseClickHouseUrl } from "./connector-url.ts";

const urlParts = {
  urlOptions: ["url", "host", "protocol", "http_port", "database", "table"],
  optionsFromUrl(address: ClickHouseAddress, given: Options): Options {
    if (address.table === undefined && given.query === undefined && given.dbtable === undefined) {
      throw optionError("The URL names no table. Write clickhouse+http://host:8123/database/table.");
    }
    return { ...address };
  },
};

/** Lets the command and Spark use `clickhouse+http://` URLs. */
export const connector: Connector<ClickHouseAddress> = {
  name: "clickhouse",
  schemes: ["clickhouse+http", "clickhouse+https"],
  urlForms: [{ form: "clickhouse+http://host:8123/database/table", note: "clickhouse+https:// for TLS" }],
  parseUrl: parseClickHouseUrl,
  identify: ({ url, database, table }) => JSON.stringify(["clickhouse", url, database, table]),
  secretOptions: ["password", "headers", "proxy"],
  // The size of a batch must stay: ClickHouse knows a repeated insert only if it is cut in the same places.
  tuningOptions: [
    "user",
    "ca_cert",
    "timeout",
    "max_retries",
    "backoff_factor",
    "concurrency",
    "compression",
  ],

  async source() {
    const { sourceOptionsSchema } = await import("./options.ts");
    const { clickhouseSource } = await import("./source.ts");
    return { schema: sourceOptionsSchema, create: clickhouseSource, ...urlParts };
  },

  async sink() {
    const { sinkOptionsSchema } = await import("./options.ts");
    const { clickhouseSink } = await import("./sink.ts");
    return {
      schema: sinkOptionsSchema,
      create: clickhouseSink,
      defaults: { create_table: true },
      // The settings of a sink are those of its table, and the settings of a source are those of its query.
      writeOnlyOptions: ["settings"],
      ...urlParts,
    };
  },

  server: async () => (await import("./connector-server.ts")).clickhouseServer,
  spark: async () => (await import("./spark.ts")).sparkSupport,
};
