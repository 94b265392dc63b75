import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "../../../scripts/workspace.mjs";
import { bundleWorker } from "./bundle.mjs";
import { pythonEnvironment } from "./python-environment.mjs";

export const pythonProject = join(root, "packages/spark/python");

const wheelFolder = join(root, "packages/spark/wheel");

/** Builds the wheel from the sources, and returns its path. */
export async function buildWheel() {
  await bundleWorker();

  rmSync(wheelFolder, { recursive: true, force: true });
  const python = pythonEnvironment("hatchling", ["hatchling==1.*"]);
  run(python, ["-m", "hatchling", "build", "-t", "wheel", "-d", wheelFolder], {
    cwd: pythonProject,
    stdio: ["ignore", "ignore", 2],
  });
  return join(wheelFolder, String(readdirSync(wheelFolder)[0]));
}
