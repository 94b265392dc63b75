import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { root } from "../../../scripts/workspace.mjs";

const PARQUET_SCRIPT = "parquet_wasm.cjs";
const PARQUET_WASM = "parquet_wasm_bg.wasm";

/** The wheel takes the bundle from here, and the jar does too. */
const bundleFolder = join(root, "packages/spark/python/src/vecferry_spark/bundle");

/**
 * parquet-wasm stays a file of its own: it looks for its wasm beside itself, and esbuild would drop its named exports.
 * @type {import("esbuild").Plugin}
 */
const parquetBeside = {
  name: "parquet-beside",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^parquet-wasm$/ }, () => ({ path: `./${PARQUET_SCRIPT}`, external: true })),
};

/** @type {Promise<string> | undefined} */
let bundled;

/** Bundles the worker once in each process, and resolves with its folder. */
export function bundleWorker() {
  bundled ??= bundle();
  return bundled;
}

/** The bundle has every connector, in chunks, so that a task loads only what it uses. */
async function bundle() {
  rmSync(bundleFolder, { recursive: true, force: true });

  await build({
    absWorkingDir: root,
    entryPoints: { worker: "packages/spark/src/worker/main.ts" },
    outdir: bundleFolder,
    tsconfig: "tsconfig.json",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    mainFields: ["module", "main"],
    minifyWhitespace: true,
    plugins: [parquetBeside],
    legalComments: "eof",
    logLevel: "warning",
    // The CommonJS dependencies require Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });

  const parquet = createRequire(join(root, "packages/files/package.json")).resolve("parquet-wasm");
  copyFileSync(parquet, join(bundleFolder, PARQUET_SCRIPT));
  copyFileSync(join(dirname(parquet), PARQUET_WASM), join(bundleFolder, PARQUET_WASM));
  writeFileSync(join(bundleFolder, "package.json"), '{ "type": "module" }\n');
  return bundleFolder;
}
