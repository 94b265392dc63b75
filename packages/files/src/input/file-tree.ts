import { readdir, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { systemCode } from "@vecferry/core";

/** What a path names. A `stream` is a pipe or a device, and `version` is the ETag of a remote file. */
export type Entry =
  { kind: "file"; size: number; modified: number; version?: string } | { kind: "folder" | "stream" };

/** Files in folders, on disk or in a bucket. */
export interface FileTree {
  describe(path: string): Promise<Entry | undefined>;
  /** The names of the files and folders directly in a folder. */
  names(folder: string): Promise<string[]>;
  /** The paths that a pattern matches. With `**` these are files only. */
  glob(pattern: string): Promise<string[]>;
}

export const diskTree: FileTree = {
  async describe(path) {
    try {
      const stats = await stat(path);
      if (stats.isFile()) return { kind: "file", size: stats.size, modified: stats.mtimeMs };
      return { kind: stats.isDirectory() ? "folder" : "stream" };
    } catch (error) {
      if (systemCode(error) === "ENOENT") return undefined;
      throw error;
    }
  },

  names: (folder) => readdir(folder),

  async glob(pattern) {
    const { glob } = await import("tinyglobby");
    const absolute = resolve(pattern) === pattern;
    return glob(pattern, { absolute, onlyFiles: pattern.includes("**"), expandDirectories: false });
  },
};

/** The signs that make a path a glob, unless a file has that very name. */
export const GLOB_SIGN = /[*?[{]/;

/** The folder that a pattern names in full, with its slash. */
export function globRoot(pattern: string): string {
  return pattern.slice(0, pattern.lastIndexOf("/", pattern.search(GLOB_SIGN)) + 1);
}
