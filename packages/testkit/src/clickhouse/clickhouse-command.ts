import { join } from "node:path";
import { findOnPath } from "../servers/binary.ts";
import { serverPackageFolder } from "../servers/npm-package.ts";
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
export async function clickhouseCommand(configFile: string): Promise<Pick<Launch, "command" | "args">> {
  const config = `--config-file=${configFile}`;
  const named = process.env.VECFERRY_TEST_CLICKHOUSE_BIN;

  const engine = named ? undefined : await packagedEngine();
  if (engine) {
    const args = ["clickhouse", config, `--query=${SERVE}`];
    return { command: process.execPath, args: ["-e", LAUNCHER, ...engine, ...args] };
  }

  const binary = named || findOnPath("clickhouse");
  if (binary) return { command: binary, args: ["server", config] };

  throw new Error(
    [
      "No ClickHouse was found; the packaged one is for linux-x64 only.",
      "Put clickhouse on PATH, name it in VECFERRY_TEST_CLICKHOUSE_BIN, or start a server and name that:",
      "  docker run --rm -d -p 127.0.0.1:8123:8123 -e CLICKHOUSE_SKIP_USER_SETUP=1 clickhouse/clickhouse-server",
      "  export VECFERRY_TEST_CLICKHOUSE_URL=http://127.0.0.1:8123",
    ].join("\n"),
  );
}

async function packagedEngine(): Promise<string[] | undefined> {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;

  const [ffi, chdb] = await Promise.all([
    serverPackageFolder("ffi-rs"),
    serverPackageFolder("@chdb/lib-linux-x64-gnu"),
  ]);
  return [ffi, join(chdb, "libchdb.so")];
}
