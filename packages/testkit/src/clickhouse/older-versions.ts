import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { installPythonPackage } from "../servers/python-package.ts";
import type { Launch } from "../servers/server-process.ts";

/** The older versions of ClickHouse that testkit can install. They need Python and about 800 MB each. */
export const CLICKHOUSE_VERSIONS = ["24.8", "25.8"] as const;

export type ClickHouseVersion = (typeof CLICKHOUSE_VERSIONS)[number];

/** These releases of chDB contain the whole server. */
const PACKAGES: Record<ClickHouseVersion, string> = { "24.8": "chdb==3.3.0", "25.8": "chdb==3.7.2" };

/** The library is a Python extension, so Python must load it. The function is the server's `main`. */
const LAUNCHER = `
import ctypes, sys
library, *args = sys.argv[1:]
argv = (ctypes.c_char_p * (len(args) + 1))(*[arg.encode() for arg in args], None)
sys.exit(ctypes.CDLL(library)._Z25mainEntryClickHouseServeriPPc(len(args), argv))`;

/** Installs a version on first use, and returns the command that runs its server. */
export async function olderServerCommand(
  version: ClickHouseVersion,
  configFile: string,
): Promise<Pick<Launch, "command" | "args">> {
  const folder = join(await installPythonPackage(PACKAGES[version]), "chdb");
  const library = (await readdir(folder)).find((file) => /^_chdb.*\.so$/.test(file));
  if (!library)
    throw new Error(`${folder} holds no server library. Remove it, so that it is installed again.`);

  const args = [join(folder, library), "clickhouse-server", `--config-file=${configFile}`];
  return { command: "python3", args: ["-c", LAUNCHER, ...args] };
}
