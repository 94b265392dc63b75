import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../../scripts/workspace.mjs";
import { cacheFolder } from "./cache.mjs";

/** @param {string} folder a virtual environment */
export function pythonOf(folder) {
  return join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}

/**
 * A virtual environment in the user's cache, with the packages installed. Returns its Python.
 * @param {string} name
 * @param {string[]} packages
 */
export function pythonEnvironment(name, packages) {
  const folder = join(cacheFolder, name);
  const python = pythonOf(folder);
  // An environment cannot be moved once it is whole, so this file says what it has.
  const installed = join(folder, "installed.txt");
  if (existsSync(python) && existsSync(installed) && readFileSync(installed, "utf8") === packages.join("\n"))
    return python;

  if (!existsSync(python)) run(process.env.PYTHON ?? "python3", ["-m", "venv", "--clear", folder]);
  pip(python, ["install", "--no-compile", ...packages]);
  writeFileSync(installed, packages.join("\n"));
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
