import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build, root, run } from "./workspace.mjs";

/** The package in packages/cli. */
export const COMMAND = "vecferry";

/** Packing tools list every file; only their errors are kept. */
const quiet = { stdio: /** @type {import("node:child_process").StdioOptions} */ (["ignore", "ignore", 2]) };

/** @typedef {{ folder: string, name: string, version: string, dependencies?: Record<string, string> }} Package */

/** @returns {Package[]} */
export function readPackages() {
  return readdirSync(join(root, "packages")).map((folder) => ({
    folder,
    ...JSON.parse(readFileSync(join(root, "packages", folder, "package.json"), "utf8")),
  }));
}

/**
 * The named packages, each followed by those of ours that it rests on.
 * @param {string[]} names
 */
function withDependencies(names) {
  const byName = new Map(readPackages().map((each) => [each.name, each]));
  const found = new Set(names);

  for (const name of found) {
    for (const dependency of Object.keys(byName.get(name)?.dependencies ?? {})) found.add(dependency);
  }
  return [...found].flatMap((name) => byName.get(name) ?? []);
}

/**
 * Builds and packs the named packages, and those that they rest on. The command needs none beside it.
 * @param {string[]} names
 * @param {string} destination
 */
export function pack(names, destination) {
  const libraries = names.filter((name) => name !== COMMAND);
  // Types take most of a build's time, and the command needs none.
  build(names, { types: libraries.length > 0 });
  mkdirSync(destination, { recursive: true });

  for (const library of withDependencies(libraries)) packAlone(library, destination);
  if (names.includes(COMMAND)) {
    run("npm", ["pack", assembleCommand(), "--pack-destination", destination, "--loglevel=error"], quiet);
  }
}

/**
 * pnpm adds the licence, and turns `workspace:` and `catalog:` into versions.
 * @param {Package} packed
 * @param {string} destination
 */
function packAlone({ folder, name, version }, destination) {
  const tarball = join(destination, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`);
  run("pnpm", ["pack", "--out", tarball], { cwd: join(root, "packages", folder), ...quiet });
  return tarball;
}

/**
 * Lays the built command out with its dependencies inside it: ours are in no registry, so npm could not
 * fetch them. Returns the folder, which the root package's `bin` points into.
 */
export function assembleCommand() {
  const scratch = mkdtempSync(join(tmpdir(), "vecferry-pack-"));
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
  const [own = "", ...libraries] = withDependencies([COMMAND]).map((each) => packAlone(each, scratch));

  const folder = join(root, "dist", "command");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  run("tar", ["-xzf", own, "-C", folder, "--strip-components=1"]);

  const file = join(folder, "package.json");
  const { devDependencies, scripts, ...manifest } = JSON.parse(readFileSync(file, "utf8"));
  const bundleDependencies = Object.keys(manifest.dependencies);
  writeFileSync(file, `${JSON.stringify({ ...manifest, bundleDependencies }, null, 2)}\n`);

  // The only peer left out is TypeScript, which the Qdrant clients ask for and never run.
  const flags = ["--no-save", "--legacy-peer-deps", "--ignore-scripts", "--no-audit", "--loglevel=error"];
  run("npm", ["install", "--prefix", folder, ...flags, ...libraries], quiet);
  return folder;
}
