import { readdir, stat } from "node:fs/promises";
import { join, relative, resolve, sep } from "node:path";
import { VecferryError } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import { formatOfPath } from "../format-name.ts";

export interface ListedFile {
  path: string;
  /** The path as the user would write it. */
  name: string;
  size: number;
  modified: number;
  /** The folders between the last one that was named in full and the file. */
  folders: string[];
}

const GLOB_SIGN = /[*?[{]/;

/** A folder sink's staging folder has this prefix from when its first part is moved until its last is. */
export const COMMITTING = "_committing-";

/** Markers, checksums and staging data, by the rule of Hadoop and Spark. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("="));
}

/** The files that a path stands for, in natural order; "pipe" for one that cannot be read twice. */
export async function listFiles(
  path: string,

  warn: (message: string) => void,
): Promise<ListedFile[] | "pipe"> {
  const stats = await stat(path).catch((error) => {
    if (!GLOB_SIGN.test(path)) throw error;
  });
  if (stats && !stats.isFile() && !stats.isDirectory()) return "pipe";
  if (stats?.isFile()) return [await describe(path, path)];

  const root = stats ? path : path.slice(0, path.lastIndexOf("/", path.search(GLOB_SIGN)) + 1);
  const files: ListedFile[] = [];
  for (const match of stats ? [path] : await matchGlob(path)) {
    const found = (await stat(match)).isDirectory() ? dataFiles(await walk(match), warn) : [match];
    for (const name of found) files.push(await describe(name, root));
  }
  if (files.length === 0) {
    throw new VecferryError(
      "not_found",
      stats ? "the folder holds no data files" : "no file matches the pattern",
    );
  }

  const order = new Intl.Collator("en", { numeric: true });
  const distinct = new Map(files.map((file) => [file.path, file]));
  return [...distinct.values()].sort((left, right) => order.compare(left.path, right.path));
}

async function describe(name: string, root: string): Promise<ListedFile> {
  const { size, mtimeMs } = await stat(name);
  return {
    path: resolve(name),
    name,
    size,
    modified: mtimeMs,
    folders: relative(root, name).split(sep).slice(0, -1),
  };
}

async function matchGlob(pattern: string): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const absolute = resolve(pattern) === pattern;
  const matches = await glob(pattern, {
    absolute,
    onlyFiles: pattern.includes("**"),
    expandDirectories: false,
  });

  const literal = new Set(pattern.split("/"));
  return matches.filter((match) => match.split("/").every((part) => literal.has(part) || !isHidden(part)));
}

async function walk(folder: string): Promise<string[]> {
  const names = await readdir(folder);
  if (names.some((name) => name.startsWith(COMMITTING))) {
    throw corrupt("the job that wrote it stopped while committing; resume that job, or run it again");
  }
  if (names.includes("_delta_log") || names.includes(".hoodie")) {
    const problem =
      "it is a Delta or Hudi table, whose files also hold deleted rows; export it as plain Parquet";
    throw new VecferryError("unsupported", problem);
  }

  const files: string[][] = [];
  for (const path of names.filter((name) => !isHidden(name)).map((name) => join(folder, name))) {
    files.push((await stat(path)).isDirectory() ? await walk(path) : [path]);
  }
  return files.flat();
}

/** Leaves out a README and the like, unless no file has a telling name. */
function dataFiles(paths: string[], warn: (message: string) => void): string[] {
  const known = paths.filter((path) => formatOfPath(path));
  if (known.length === 0) return paths.filter((path) => !/\.(md|html?)$/i.test(path));

  const others = paths.filter((path) => !formatOfPath(path));
  if (others.length > 0) {
    const more = others.length > 1 ? ` and ${others.length - 1} more` : "";
    warn(`Passed over ${others[0]}${more}: not named like a data file. A glob can select such files.`);
  }
  return known;
}
