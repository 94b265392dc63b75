import { readOption } from "@vecferry/core";
import type { Options, SparkSupport } from "@vecferry/core/connector";

/** The options of Spark's JDBC route and of ClickHouse's own connector that tune their drivers and change no row. */
const DRIVER_TUNING =
  /^(fetchsize|batchsize|isolationlevel|truncate|cascadetruncate|querytimeout|pushdown\w+|createtable(options|columntypes)|socket_timeout|connection_timeout|compress|tcp_port|grpc_port|timezone)$/;

/** The JDBC driver takes its properties as options and in the URL alike; the connector takes `ssl` only in the URL. */
function withoutDriverProperties({ ssl, "option.ssl": catalogSsl, ...given }: Options): Options {
  const options = Object.fromEntries(Object.entries(given).filter(([name]) => !DRIVER_TUNING.test(name)));
  const secure = readOption.boolean(ssl ?? catalogSsl) === true;
  if (typeof options.url !== "string") return secure ? { ...options, protocol: "https" } : options;

  const [address = "", query = ""] = options.url.split(/\?(.*)/s);
  const kept = query
    .split("&")
    .filter((pair) => pair && !DRIVER_TUNING.test(pair.replace(/=.*/s, "").toLowerCase()));
  if (secure) kept.push("ssl=true");
  return { ...options, url: kept.length > 0 ? `${address}?${kept.join("&")}` : address };
}

/** The format `clickhouse`, and its catalog. */
export const sparkSupport: SparkSupport = {
  formats: {
    clickhouse: (given) => ({
      options: withoutDriverProperties(given),

      async source() {
        const { sourceOptionsSchema } = await import("./options.ts");
        const { clickhouseSource } = await import("./source.ts");
        return {
          names: Object.keys(sourceOptionsSchema.shape),
          open: (options) => clickhouseSource(options as never),
        };
      },

      async sink() {
        const { sinkOptionsSchema } = await import("./options.ts");
        const { clickhouseSink } = await import("./sink.ts");
        return {
          names: Object.keys(sinkOptionsSchema.shape),
          open: (options) => clickhouseSink({ create_table: true, ...options } as never),
        };
      },

      catalog: async (options, signal) => (await import("./spark-catalog.ts")).sparkCatalog(options, signal),
      tableOptions: ({ namespace, name }) => ({ database: namespace, table: name, create_table: false }),
      overwriteOptions: (filters) => ({ overwrite_where: filters }),
    }),
  },
};
