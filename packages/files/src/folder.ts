import { lstat } from "node:fs/promises";
import { resolve } from "node:path";
import { type FolderSupport, VecferryError } from "@vecferry/core/connector";
import { isRemotePath, joinPath } from "./remote/remote-path.ts";
import { readSmallFile, removeSmallFile, writeSmallFile } from "./small-file.ts";

/** Lets `--all` keep a backup in a local folder, or under an `s3://` prefix. */
export const folderSupport: FolderSupport = {
  async fileLocator({ path }, name) {
    if (isRemotePath(path)) return joinPath(path, name);

    const file = resolve(path, name);
    // The job that opens a missing file reports it.
    const found = await lstat(file, { bigint: true }).catch(() => undefined);
    if (found === undefined || found.isFile()) return file;

    throw new VecferryError(
      "refused",
      `${file} is not a plain file. A backup must hold the file itself, since a link could lead anywhere.`,
    );
  },
  readText: ({ path, options }, name) => readSmallFile(joinPath(path, name), options),
  writeText: ({ path, options }, name, text) => writeSmallFile(joinPath(path, name), text, options),
  remove: ({ path, options }, name) => removeSmallFile(joinPath(path, name), options),
};
