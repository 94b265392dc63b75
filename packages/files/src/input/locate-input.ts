import { createReadStream } from "node:fs";
import { changedError, type RemoteFile } from "../remote/download.ts";
import { remoteAccess } from "../remote/remote-access.ts";
import { type RemoteSettings, retryPolicy } from "../remote/remote-options.ts";
import { displayName, fullName, isS3Path, isWebPath } from "../remote/remote-path.ts";
import { S3Connection } from "../remote/s3-connection.ts";
import { s3File } from "../remote/s3-objects.ts";
import { s3Tree } from "../remote/s3-tree.ts";
import { WebFile } from "../remote/web-file.ts";
import { diskTree, type Entry, type FileTree } from "./file-tree.ts";
import { diskFile, type InputFile, storedFile } from "./input-file.ts";
import type { ListedFile } from "./list-files.ts";
import { PipedFile } from "./piped-file.ts";

/** What a split keeps of a file. It holds no secret. */
export type FileFacts = Pick<ListedFile, "path" | "name" | "size" | "modified" | "version">;

/** The place that a source's path names: the disk, standard input, a bucket or a web server. */
export interface InputPlace {
  /** Tells this input from any other, whatever the working folder is. It holds no secret. */
  name: string;
  /** The path as the user wrote it, without secrets. This is the one to list and to show. */
  path: string;
  /** The input, when the path turns out to name a stream. */
  pipe: PipedFile;
  tree(signal?: AbortSignal): FileTree;
  open(file: FileFacts, signal?: AbortSignal): InputFile;
  /** Throws if a file is no longer what it was when it was listed. */
  checkUnchanged(file: FileFacts, signal?: AbortSignal): Promise<void>;
}

interface PlaceSettings extends RemoteSettings {
  stdin?: AsyncIterable<Uint8Array | string>;
}

/** It does no I/O. */
export function locateInput(given: string, settings: PlaceSettings): InputPlace {
  const path = given === "-" ? "standard input" : displayName(given);
  const place = (tree: InputPlace["tree"], open: InputPlace["open"], pipe: PipedFile): InputPlace => ({
    name: given === "-" ? path : fullName(given),
    path,
    pipe,
    tree,
    open,
    async checkUnchanged(file, signal) {
      if (!isUnchanged(file, await tree(signal).describe(file.path))) throw changedError();
    },
  });
  const remote = (file: RemoteFile, name: string, signal?: AbortSignal) =>
    storedFile(name, file.size, async () => remoteAccess(file, retryPolicy(settings, signal)));

  if (isWebPath(given)) {
    const web = new WebFile(given, settings);
    const pipe: PipedFile = new PipedFile(path, () => web.whole(pipe.signal), { keepAlways: true });
    return place(
      (signal) => oneFile(() => web.describe(signal)),
      (file, signal) => remote(web.ranged(file.size, file.version), file.name, signal),
      pipe,
    );
  }

  const pipe = new PipedFile(path, () =>
    given === "-" ? (settings.stdin ?? process.stdin) : createReadStream(path),
  );
  if (isS3Path(given)) {
    const s3 = new S3Connection(settings);
    return place(
      (signal) => s3Tree(s3, signal),
      (file, signal) => remote(s3File(s3, file.path, file.size, file.version), file.name, signal),
      pipe,
    );
  }

  return place(
    () => (given === "-" ? oneFile(async () => ({ kind: "stream" })) : diskTree),
    (file) => diskFile(file.path, file.name, file.size),
    pipe,
  );
}

function oneFile(describe: () => Promise<Entry>): FileTree {
  return { describe, names: async () => [], glob: async () => [] };
}

/** A listing and a HEAD request round an object's time differently, so its ETag decides where it has one. */
function isUnchanged(file: FileFacts, now: Entry | undefined): boolean {
  if (now?.kind !== "file" || now.size !== file.size) return false;
  if (file.version !== undefined) return now.version === file.version;
  return isS3Path(file.path) || now.modified === file.modified;
}
