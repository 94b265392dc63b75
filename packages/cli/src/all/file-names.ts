import { createHash } from "node:crypto";

/** Every file system and bucket keeps such a name as it is, also one that ignores case. */
const PLAIN_NAME = /^[a-z\d][a-z\d_-]{0,99}$/;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/** A name for the files of a collection, which is safe anywhere, and which no other collection gets. */
export function fileStem(collection: string): string {
  if (PLAIN_NAME.test(collection) && !WINDOWS_DEVICE.test(collection)) return collection;

  const words = collection.toLowerCase().match(/[a-z\d]+/g) ?? ["collection"];
  const digest = createHash("sha256").update(collection).digest("hex").slice(0, 16);
  const start = words.join("-").slice(0, 60);
  // A plain name has no dot, so it never equals one of these. Windows knows a device by what is before the first dot.
  return `${WINDOWS_DEVICE.test(start) ? "collection" : start}.${digest}`;
}
