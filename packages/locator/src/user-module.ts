import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { optionError, VecferryError } from "@vecferry/core/connector";

/**
 * Imports a module that the user named: a file, a package's folder, or a package that is installed for `folder` or
 * beside vecferry. `subject` names it in an error.
 */
export async function importUserModule(
  specifier: string,
  folder: string,
  subject: string,
): Promise<{ path: string; exports: Record<string, unknown> }> {
  const path = await findModule(specifier, resolve(folder));
  if (path === undefined) {
    throw optionError(
      `${subject} was not found. Name a JavaScript file, or a package that is installed in ${resolve(folder)}.`,
    );
  }

  try {
    const module = await import(pathToFileURL(path).href);
    // The exports of a CommonJS module are the keys of its default export, and Node cannot always list them.
    const commonJs = typeof module.default === "object" ? module.default : undefined;
    return { path, exports: { ...commonJs, ...module, default: commonJs?.default ?? module.default } };
  } catch (cause) {
    const remedy = /\.[cm]?ts$/.test(path) ? " If this Node cannot run TypeScript, compile it first." : "";
    const message = `${subject} cannot be loaded: ${VecferryError.from(cause).message}${remedy}`;
    throw new VecferryError("invalid_option", message, { cause });
  }
}

async function findModule(specifier: string, folder: string): Promise<string | undefined> {
  const path = specifier.startsWith("file:") ? fileURLToPath(specifier) : resolve(folder, specifier);
  const found = specifier !== "" && existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  if (found?.isFile()) return path;

  const namesPath = isAbsolute(specifier) || /^(\.|file:)/.test(specifier);
  const installed = namesPath
    ? undefined
    : ((await findPackage(specifier, join(folder, "package.json"))) ??
      (await findPackage(specifier, fileURLToPath(import.meta.url))));

  return installed ?? (found?.isDirectory() ? await findEntry(path) : undefined);
}

/** The file that `import name` would load in the file `importer`. */
async function findPackage(name: string, importer: string): Promise<string | undefined> {
  // Node's own import.meta.resolve takes an importer only behind a flag.
  const { resolve: resolveImport } = await import("import-meta-resolve");
  try {
    const path = fileURLToPath(resolveImport(name, pathToFileURL(importer).href));
    return existsSync(path) ? path : undefined;
  } catch {
    return undefined;
  }
}

/** The main file of a package's folder. */
async function findEntry(folder: string): Promise<string | undefined> {
  const manifest = join(folder, "package.json");
  try {
    const { name, exports } = existsSync(manifest) ? JSON.parse(readFileSync(manifest, "utf8")) : {};
    return exports ? await findPackage(name, manifest) : createRequire(manifest).resolve(folder);
  } catch {
    return undefined;
  }
}
