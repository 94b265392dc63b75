import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const pnpmSpec = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).packageManager;
const pnpmHome = join(root, ".cache", pnpmSpec);

/** The environment of every tool: the workspace's own pnpm and binaries come first on PATH. */
export const environment = {
  ...process.env,
  PATH: [join(pnpmHome, "node_modules", ".bin"), join(root, "node_modules", ".bin"), process.env.PATH].join(
    delimiter,
  ),
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
};

/**
 * Runs a tool in the workspace and ends this process with its status if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    env: environment,
    stdio: "inherit",
    shell: process.platform === "win32",
    ...options,
  });

  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Set-up talks on stderr, so that stdout belongs to the command that follows. */
const toStderr = { stdio: /** @type {import("node:child_process").StdioOptions} */ (["ignore", 2, 2]) };

/**
 * Installs the pinned pnpm inside the checkout, then the dependencies of the lock file.
 * @param {string[]} [selection] pnpm's flags for installing only some packages
 */
export function install(selection = []) {
  if (!existsSync(join(pnpmHome, "node_modules", ".bin", "pnpm"))) {
    run("npm", ["install", "--prefix", pnpmHome, "--no-save", "--loglevel=error", pnpmSpec], toStderr);
  }

  const flags = ["--frozen-lockfile", "--ignore-scripts", "--config.confirmModulesPurge=false"];
  run("pnpm", ["install", ...flags, ...selection, "--loglevel=error"], toStderr);
}

/**
 * Builds what changed since its last build.
 * @param {string[]} [names] the packages that are needed; all by default
 */
export function build(names = [], { types = true } = {}) {
  const filters = names.map((name) => `--filter=${name}`);
  const env = { ...environment, VECFERRY_BUILD_TYPES: types ? undefined : "false" };
  run("turbo", ["run", "build", ...filters, "--output-logs=errors-only", "--concurrency=100%"], {
    ...toStderr,
    env,
  });
}
