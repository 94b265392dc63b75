import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Folders } from "./protocol.ts";

/**
 * The specifier by which this machine finds a user's module: the driver's own if that names a file here too, or else
 * the copy that Spark's `--files` brought. A package's name stays as it is.
 */
export function localSpecifier(specifier: string, { folder = ".", files = [] }: Folders): string {
  if (existsSync(resolve(folder, specifier))) return specifier;

  return files.map((each) => join(each, basename(specifier))).find(existsSync) ?? specifier;
}
