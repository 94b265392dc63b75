import { type Entry, type FileTree, GLOB_SIGN } from "../input/file-tree.ts";
import { joinPath, parseS3Path } from "./remote-path.ts";
import type { S3Connection } from "./s3-connection.ts";
import { describePath, folderPrefix, listObjects } from "./s3-objects.ts";

/** A bucket seen as folders. It remembers what its listings said of each object, so make one for each search. */
export function s3Tree(s3: S3Connection, signal?: AbortSignal): FileTree {
  const listed = new Map<string, Entry>();

  return {
    describe: async (path) => listed.get(path) ?? describePath(s3, path, signal),

    async names(folder) {
      const listing = {
        bucket: parseS3Path(folder).bucket,
        prefix: folderPrefix(folder),
        shallow: true,
        signal,
      };
      const names = new Set<string>();

      for await (const [key, entry] of listObjects(s3, listing)) {
        const name = key.slice(listing.prefix.length).replace(/\/$/, "");
        // A console marks a folder with an empty object of the folder's own name, and Hadoop with this suffix.
        if (name === "" || name.endsWith("_$folder$")) continue;

        // An empty object that shares its name with a folder is one more kind of marker.
        const path = joinPath(folder, name);
        const earlier = listed.get(path);
        if (!names.has(name) || (earlier?.kind === "file" && earlier.size === 0)) listed.set(path, entry);
        names.add(name);
      }
      return [...names];
    },

    async glob(pattern) {
      const { default: picomatch } = await import("picomatch");
      const { bucket, key: keyPattern } = parseS3Path(pattern);
      const isMatch = picomatch(keyPattern.replace(/\/$/, ""));
      const prefix = keyPattern.slice(0, keyPattern.search(GLOB_SIGN));
      const matches = new Set<string>();

      const add = (key: string, entry: Entry) => {
        if (!isMatch(key)) return;
        listed.set(`s3://${bucket}/${key}`, entry);
        matches.add(`s3://${bucket}/${key}`);
      };

      for await (const [key, entry] of listObjects(s3, { bucket, prefix, signal })) {
        if (entry.kind === "file") add(key, entry);
        if (pattern.includes("**")) continue;
        for (const { index } of key.matchAll(/\//g))
          if (index > 0) add(key.slice(0, index), { kind: "folder" });
      }
      return [...matches];
    },
  };
}
