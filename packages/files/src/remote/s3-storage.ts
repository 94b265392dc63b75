import { VecferryError } from "@vecferry/core";
import type { Storage } from "../output/storage.ts";
import type { RemoteSettings } from "./remote-options.ts";
import { joinPath } from "./remote-path.ts";
import { S3Connection } from "./s3-connection.ts";
import { copyObject } from "./s3-copy.ts";
import { describePath, folderPrefix, listObjects, objectAt } from "./s3-objects.ts";
import { s3Tree } from "./s3-tree.ts";
import { abortUploads, S3Upload } from "./s3-upload.ts";

/** A bucket has no folders, so an empty one is an object of this name under the folder's prefix. */
const FOLDER_MARKER = ".folder";

/** A bucket, where an object appears whole when its upload completes, and a move is a copy on the server. */
export function s3Storage(settings: RemoteSettings): Storage {
  const s3 = new S3Connection(settings);
  const deleteObject = (Bucket: string, Key: string) =>
    s3.send((client) => client.deleteObject({ Bucket, Key }));

  return {
    describe: (path, signal) => describePath(s3, path, signal),
    names: (folder) => s3Tree(s3).names(folder),
    makeFolder: (path) => new S3Upload(s3, joinPath(path, FOLDER_MARKER)).close(),
    create: async (path, signal) => new S3Upload(s3, path, { signal }),
    removeIfEmpty: async () => {},

    async reserve(path, { tag, overwrite }) {
      // A new object is uploaded in place. One that replaces another waits beside it, where it can be verified.
      const temporary = overwrite ? path.replace(/[^/]*$/, (name) => `.${name}.vecferry-${tag}.tmp`) : path;
      return {
        temporary,
        path,
        open: async (signal) => new S3Upload(s3, temporary, { signal, onlyNew: !overwrite }),
      };
    },

    async move(from, to) {
      await copyObject(s3, from, to);
      const { Bucket, Key } = objectAt(from);
      await deleteObject(Bucket, Key);
    },

    async remove(path) {
      const { Bucket, Key } = objectAt(path);
      const entry = await describePath(s3, path);
      if (entry?.kind === "file") return void (await deleteObject(Bucket, Key));
      if (!entry) return;
      if (Key === "") throw new VecferryError("internal", "A whole bucket is never removed.");

      // Attempts that were killed have left uploads, which no listing of objects shows.
      const prefix = folderPrefix(path);
      await abortUploads(s3, Bucket, prefix);

      // Some servers lose their place in a listing whose objects are being deleted.
      const keys: string[] = [];
      for await (const [key] of listObjects(s3, { bucket: Bucket, prefix })) keys.push(key);
      for (const key of keys.reverse()) await deleteObject(Bucket, key);
    },
  };
}
