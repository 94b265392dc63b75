import { closeSync, openSync, readSync } from "node:fs";

/** The first bytes of a file as text, to tell whether it is one of ours before it is replaced. */
export function fileStart(path: string, size: number): string {
  const bytes = Buffer.alloc(size);
  const file = openSync(path, "r");

  try {
    // An editor may have saved it as UTF-16.
    return bytes.toString("latin1", 0, readSync(file, bytes)).replaceAll("\0", "");
  } finally {
    closeSync(file);
  }
}
