import { readOption } from "@vecferry/core";
import { resolveOptions } from "@vecferry/locator";
import type { Options } from "../worker/protocol.ts";
import { connectorEnd, type Format, withoutOptions } from "./format.ts";

/** The options of Spark's JDBC route that tune its driver and change no row. */
const JDBC_TUNING =
  /^(fetchsize|batchsize|isolationlevel|truncate|cascadetruncate|querytimeout|pushdown\w+|createtable(options|columntypes)|socket_timeout|connection_timeout|compress)$/;

/** The driver takes its properties as options and in the URL alike; the connector takes `ssl` only in the URL. */
function withoutJdbcProperties({ ssl, ...given }: Options): Options {
  const options = withoutOptions(given, (name) => JDBC_TUNING.test(name));
  const secure = readOption.boolean(ssl) === true;
  if (typeof options.url !== "string") return secure ? { protocol: "https", ...options } : options;

  const [address = "", query = ""] = options.url.split(/\?(.*)/s);
  const kept = query
    .split("&")
    .filter((pair) => pair && !JDBC_TUNING.test(pair.replace(/=.*/s, "").toLowerCase()));
  if (secure) kept.push("ssl=true");
  return { ...options, url: kept.length > 0 ? `${address}?${kept.join("&")}` : address };
}

export function clickhouseFormat(given: Options): Format {
  return {
    options: withoutJdbcProperties({ ...given, ...resolveOptions({ url: given.url }) }),

    async source() {
      const { sourceOptionsSchema, clickhouseSource } = await import("@vecferry/clickhouse");
      return connectorEnd(sourceOptionsSchema, clickhouseSource);
    },

    async sink() {
      const { sinkOptionsSchema, clickhouseSink } = await import("@vecferry/clickhouse");
      return connectorEnd(sinkOptionsSchema, clickhouseSink, { create_table: true });
    },
  };
}
