import { existsSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "../../../scripts/workspace.mjs";

/**
 * A virtual environment inside the checkout, with the packages installed. Returns its Python.
 * @param {string} name
 * @param {string[]} packages
 */
export function pythonEnvironment(name, packages) {
  const folder = join(root, ".cache", name);
  const python = join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");

  if (!existsSync(python)) run(process.env.PYTHON ?? "python3", ["-m", "venv", folder]);
  pip(python, ["install", ...packages]);
  return python;
}

/**
 * Talks on stderr, as all set-up does.
 * @param {string} python
 * @param {string[]} args
 */
export function pip(python, args) {
  run(python, ["-m", "pip", "--quiet", "--disable-pip-version-check", ...args], { stdio: ["ignore", 2, 2] });
}
