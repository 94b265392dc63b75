import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "../../../scripts/workspace.mjs";
import { pip, pythonEnvironment, pythonOf } from "./python-environment.mjs";
import { pythonProject } from "./wheel.mjs";

export const NEWEST_SPARK = "4.3.0";

/** @param {string} python */
function sitePackages(python) {
  const script = "import sysconfig; print(sysconfig.get_path('purelib'))";
  return execFileSync(python, ["-c", script], { encoding: "utf8" }).trim();
}

/**
 * A Python that has PySpark, the test tools and the wheel. The wheel goes into an environment of this checkout's
 * own, which sees the large downloads in the user's cache.
 * @param {string} version PySpark's
 * @param {string} wheel
 */
export function sparkPython(version, wheel) {
  const tools = readFileSync(join(pythonProject, "tests/requirements.txt"), "utf8").trim().split(/\s+/);
  const shared = pythonEnvironment(`spark-${version}`, [`pyspark==${version}`, ...tools]);

  const folder = join(root, ".cache", `spark-${version}`);
  rmSync(folder, { recursive: true, force: true });
  run(shared, ["-m", "venv", "--without-pip", folder]);

  const python = pythonOf(folder);
  writeFileSync(join(sitePackages(python), "shared.pth"), `${sitePackages(shared)}\n`);
  // Without an index, pip also proves that the wheel asks for nothing but what requirements.txt lists.
  pip(python, ["install", "--no-index", wheel]);
  return python;
}
