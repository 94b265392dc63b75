import { relative, sep } from "node:path";
import { type NoticeHandler, VecferryError } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import { formatOfPath } from "../format-name.ts";
import { notices } from "../notices.ts";
import { fullName, isRemotePath, joinPath } from "../remote/remote-path.ts";
import { type Entry, type FileTree, GLOB_SIGN, globRoot } from "./file-tree.ts";
import { savedDatasetFiles } from "./saved-dataset.ts";

export interface ListedFile {
  path: string;
  /** The path as the user would write it. */
  name: string;
  size: number;
  modified: number;
  /** The ETag of a remote file. */
  version?: string;
  /** The folders between the last one that was named in full and the file. */
  folders: string[];
}

interface Listing {
  tree: FileTree;
  /** Reads a small file that describes a folder. One that is missing is empty. */
  readText(path: string): Promise<string>;
  notify: NoticeHandler;
}

/** A folder holds a marker with this prefix from before a job's first part is moved in until after its last is. */
export const COMMITTING = "_committing-";

/** Markers, checksums and staging data, by the rule of Hadoop and Spark. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("="));
}

/** The files that a path stands for, in natural order; "pipe" for one that cannot be read twice. */
export async function listFiles(path: string, listing: Listing): Promise<ListedFile[] | "pipe"> {
  const { tree, notify } = listing;
  const entry = await tree.describe(path).catch((error) => {
    if (!GLOB_SIGN.test(path)) throw error;
  });
  if (!entry && !GLOB_SIGN.test(path)) throw noSuchFile();
  if (entry?.kind === "stream") return "pipe";
  if (entry?.kind === "file") return [listedFile(path, entry, path)];

  const root = entry ? path : globRoot(path);
  const files: ListedFile[] = [];
  for (const match of entry ? [path] : await matchGlob(tree, path)) {
    const isFolder = (await tree.describe(match))?.kind === "folder";
    for (const name of isFolder ? dataFiles(await walk(listing, match), notify) : [match]) {
      files.push(listedFile(name, await tree.describe(name), root));
    }
  }
  if (files.length === 0) {
    throw new VecferryError(
      "not_found",
      entry ? "the folder holds no data files" : "no file matches the pattern",
    );
  }

  const order = new Intl.Collator("en", { numeric: true });
  const distinct = new Map(files.map((file) => [file.path, file]));
  return [...distinct.values()].sort((left, right) => order.compare(left.path, right.path));
}

function noSuchFile(name?: string): VecferryError {
  return new VecferryError("not_found", `there is no such file or folder${name ? ` as ${name}` : ""}`);
}

function listedFile(name: string, entry: Entry | undefined, root: string): ListedFile {
  if (!entry) throw noSuchFile(name);
  if (entry.kind !== "file") {
    throw new VecferryError("unsupported", `${name} is a pipe or a device, which can only be read by itself`);
  }

  const { size, modified, version } = entry;
  const below = isRemotePath(name) ? name.slice(root.length).split("/") : relative(root, name).split(sep);
  return { path: fullName(name), name, size, modified, version, folders: below.slice(0, -1).filter(Boolean) };
}

async function matchGlob(tree: FileTree, pattern: string): Promise<string[]> {
  const literal = new Set(pattern.split("/"));
  const isShown = (match: string) => match.split("/").every((part) => literal.has(part) || !isHidden(part));
  const matches = (await tree.glob(pattern)).filter(isShown);

  // A pattern can pick parts out of a folder that is only half written.
  const parts = matches.filter((match) => /(^|\/)part-[^/]*$/.test(match));
  for (const folder of new Set(parts.map((part) => part.slice(0, part.lastIndexOf("/") + 1) || "."))) {
    refuseUnfinished(await tree.names(folder));
  }
  return matches;
}

function refuseUnfinished(names: readonly string[]): void {
  if (names.some((name) => name.startsWith(COMMITTING))) {
    throw corrupt("the job that wrote it stopped while committing; resume that job, or run it again");
  }
}

async function walk(listing: Listing, folder: string): Promise<string[]> {
  const { tree, readText } = listing;
  const names = await tree.names(folder);
  refuseUnfinished(names);
  if (names.includes("_delta_log") || names.includes(".hoodie")) {
    const problem =
      "it is a Delta or Hudi table, whose files also hold deleted rows; export it as plain Parquet";
    throw new VecferryError("unsupported", problem);
  }

  if (names.includes("metadata") && (await isIcebergMetadata(tree, joinPath(folder, "metadata")))) {
    const problem = "it is an Iceberg table, whose files also hold deleted rows; export it as plain Parquet";
    throw new VecferryError("unsupported", problem);
  }

  const shards = await savedDatasetFiles(names, (name) => readText(joinPath(folder, name)));
  if (shards) return shards.map((name) => joinPath(folder, name));

  const files: string[][] = [];
  for (const path of names.filter((name) => !isHidden(name)).map((name) => joinPath(folder, name))) {
    files.push((await tree.describe(path))?.kind === "folder" ? await walk(listing, path) : [path]);
  }
  return files.flat();
}

async function isIcebergMetadata(tree: FileTree, path: string): Promise<boolean> {
  if ((await tree.describe(path))?.kind !== "folder") return false;
  return (await tree.names(path)).some((name) => name.endsWith(".metadata.json"));
}

/** Leaves out a README and the like, unless no file has a telling name. */
function dataFiles(paths: string[], notify: NoticeHandler): string[] {
  const isDocument = (path: string) => /\.(md|html?)$|(^|[\\/])(readme|licen[cs]e)(\.txt)?$/i.test(path);
  const hasKnown = paths.some((path) => formatOfPath(path));
  const isData = (path: string) => (hasKnown ? formatOfPath(path) !== undefined : !isDocument(path));

  const others = paths.filter((path) => !isData(path));
  if (hasKnown && others.length > 0) {
    const unknown = others.find((path) => !isDocument(path));
    const more = others.length > 1 ? ` and ${others.length - 1} more` : "";
    const message = `Passed over ${unknown ?? others[0]}${more}: not named like a data file. A glob can select such files.`;
    notify((unknown ? notices.files_passed_over : notices.documents_passed_over)(message, others.length));
  }
  return paths.filter(isData);
}
