import { copyFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { root, run } from "../../../scripts/workspace.mjs";
import { pip, pythonEnvironment } from "./python-environment.mjs";

export const pythonProject = join(root, "packages/spark/python");

const PARQUET_SCRIPT = "parquet_wasm.cjs";
const PARQUET_WASM = "parquet_wasm_bg.wasm";

const bundleFolder = join(pythonProject, "src/vecferry_spark/bundle");
const wheelFolder = join(root, "packages/spark/wheel");

/**
 * parquet-wasm stays a file of its own: it looks for its wasm beside itself, and esbuild would drop its named exports.
 * @type {import("esbuild").Plugin}
 */
const parquetBeside = {
  name: "parquet-beside",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^parquet-wasm$/ }, () => ({ path: `./${PARQUET_SCRIPT}`, external: true })),
};

/** Bundles the worker with every connector, in chunks, so that a task loads only what it uses. */
async function bundleWorker() {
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
}

/** Builds the wheel from the sources, and returns its path. */
export async function buildWheel() {
  await bundleWorker();

  rmSync(wheelFolder, { recursive: true, force: true });
  const python = pythonEnvironment("spark-build", ["hatchling==1.*"]);
  run(python, ["-m", "hatchling", "build", "-t", "wheel", "-d", wheelFolder], {
    cwd: pythonProject,
    stdio: ["ignore", "ignore", 2],
  });
  return join(wheelFolder, String(readdirSync(wheelFolder)[0]));
}

/** A Python that has PySpark, a fresh wheel and the test tools, as the tests and the benchmark need it. */
export async function sparkPython() {
  const spark = process.env.VECFERRY_TEST_PYSPARK ?? "4.3.0";
  const wheel = await buildWheel();
  const python = pythonEnvironment(`spark-${spark}`, [
    `pyspark==${spark}`,
    "-r",
    join(pythonProject, "tests/requirements.txt"),
  ]);

  pip(python, ["install", "--force-reinstall", "--no-deps", wheel]);
  pip(python, ["install", wheel]);
  return python;
}
