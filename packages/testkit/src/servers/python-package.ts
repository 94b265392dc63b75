import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { installOnce, runInstaller } from "./install-cache.ts";

export interface PythonPackageOptions {
  /** Also installs what the packages depend on. By default, only the named packages are installed. */
  withDependencies?: boolean;
}

const PINNED = /^\w[\w.-]*(\[[\w,-]+\])?==[\w.+]+$/;

/**
 * Installs pinned packages from PyPI, such as `"chdb==3.3.0"`, into one folder on first use, and returns that
 * folder. It serves as `PYTHONPATH` for `python3`, and the packages' commands are in its `bin` folder.
 */
export async function installPythonPackage(
  requirements: string | readonly string[],
  { withDependencies = false }: PythonPackageOptions = {},
): Promise<string> {
  const pins = [requirements].flat();
  if (pins.length === 0 || !pins.every((pin) => PINNED.test(pin))) {
    throw new Error(`Give each package as name==version, not as "${pins.join(" ")}".`);
  }

  const contents = JSON.stringify([pins, withDependencies, pythonVersion()]);
  const digest = createHash("sha256").update(contents).digest("hex").slice(0, 8);
  const name = `${String(pins[0]).replace(/[^\w.-]+/g, "-")}-${digest}`;

  return installOnce(name, (folder) => {
    const flags = ["--quiet", "--no-compile", "--no-input", ...(withDependencies ? [] : ["--no-deps"])];
    const remedy = `pip could not install ${pins.join(", ")}. This test needs pip and access to PyPI.`;
    return runInstaller("python3", ["-m", "pip", "install", ...flags, "--target", folder, ...pins], remedy);
  });
}

/** Compiled packages work with one version of Python only, so each version has its own folders. */
function pythonVersion(): string {
  try {
    return execFileSync("python3", ["-c", "import sys; print(sys.implementation.cache_tag)"], {
      encoding: "utf8",
    }).trim();
  } catch (error) {
    throw new Error("This test needs python3 on PATH.", { cause: error });
  }
}
