import { createRequire } from "node:module";
import { findOnPath } from "../servers/binary.ts";
import type { Launch } from "../servers/server-process.ts";

/**
 * chDB's library is the whole engine. Its command-line entry point runs `clickhouse local`, which can serve
 * ClickHouse's own HTTP handler for as long as a query keeps it alive.
 */
const LAUNCHER = `
const [ffi, library, ...args] = process.argv.slice(1);
const { open, load, DataType } = require(ffi);
open({ library: "chdb", path: library });
load({
  library: "chdb",
  funcName: "chdb_query_cmdline",
  retType: DataType.External,
  paramsType: [DataType.I32, DataType.StringArray],
  paramsValue: [args.length, args],
});`;

const SERVE =
  "SYSTEM START LISTEN HTTP; SELECT count() FROM system.numbers WHERE sleepEachRow(3) SETTINGS max_block_size = 1";

/** The binary that VECFERRY_TEST_CLICKHOUSE_BIN names, else the packaged engine, else the one on PATH. */
export function clickhouseCommand(configFile: string): Pick<Launch, "command" | "args"> {
  const config = `--config-file=${configFile}`;
  const named = process.env.VECFERRY_TEST_CLICKHOUSE_BIN;

  const engine = named ? undefined : packagedEngine();
  if (engine) {
    const args = ["clickhouse", config, `--query=${SERVE}`];
    return { command: process.execPath, args: ["-e", LAUNCHER, ...engine, ...args] };
  }

  const binary = named || findOnPath("clickhouse");
  if (binary) return { command: binary, args: ["server", config] };

  throw new Error(
    [
      "No ClickHouse was found; the packaged one is an optional dependency for linux-x64 only.",
      "Put clickhouse on PATH, name it in VECFERRY_TEST_CLICKHOUSE_BIN, or start a server and name that:",
      "  docker run --rm -d -p 127.0.0.1:8123:8123 -e CLICKHOUSE_SKIP_USER_SETUP=1 clickhouse/clickhouse-server",
      "  export VECFERRY_TEST_CLICKHOUSE_URL=http://127.0.0.1:8123",
    ].join("\n"),
  );
}

function packagedEngine(): string[] | undefined {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;

  try {
    const { resolve } = createRequire(import.meta.url);
    return [resolve("ffi-rs"), resolve("@chdb/lib-linux-x64-gnu/libchdb.so")];
  } catch {
    return undefined;
  }
}
