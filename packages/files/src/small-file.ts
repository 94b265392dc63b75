import { dirname } from "node:path";
import { parseOptions } from "@vecferry/core";
import { checkBlock, onFile } from "./errors.ts";
import { locateInput } from "./input/locate-input.ts";
import { storageOf } from "./output/storage-of.ts";
import { remoteOptionsSchema } from "./remote/remote-options.ts";
import { displayName, isS3Path } from "./remote/remote-path.ts";

/** The options of a file source or sink. Only those that say how to reach the server are used. */
type FileOptions = Readonly<Record<string, unknown>>;

/**
 * The text of a small file such as a manifest, on disk or on a server. It is undefined if there is no such file.
 * @internal
 */
export function readSmallFile(path: string, options: FileOptions = {}): Promise<string | undefined> {
  const place = locateInput(path, remoteSettings(options));

  return onFile("read", place.path, async () => {
    const entry = await place.tree().describe(place.path);
    if (entry?.kind !== "file") return undefined;

    const bytes = Buffer.alloc(checkBlock(entry.size, "the file"));
    const file = await place.open({ ...entry, path: place.path, name: place.path }).open();
    return (await file.read(0, bytes).finally(file.close)).toString();
  });
}

/**
 * Writes or replaces a small file in one step, on disk or in a bucket.
 * @internal
 */
export function writeSmallFile(path: string, text: string, options: FileOptions = {}): Promise<void> {
  const storage = storageOf(path, remoteSettings(options));

  return onFile("write", displayName(path), async () => {
    if (!isS3Path(path)) await storage.makeFolder(dirname(path));
    const output = await storage.create(path);
    try {
      await output.write(Buffer.from(text));
      await output.close();
    } catch (error) {
      await output.discard();
      throw error;
    }
  });
}

/**
 * Removes a file, on disk or in a bucket. A file that is not there is no error.
 * @internal
 */
export function removeSmallFile(path: string, options: FileOptions = {}): Promise<void> {
  const storage = storageOf(path, remoteSettings(options));

  return onFile("write", displayName(path), async () => {
    if ((await storage.describe(path))?.kind === "file") await storage.remove(path);
  });
}

function remoteSettings(options: FileOptions) {
  const own = Object.entries(options).filter(([name]) => name.toLowerCase() in remoteOptionsSchema.shape);
  return parseOptions(remoteOptionsSchema, Object.fromEntries(own));
}
