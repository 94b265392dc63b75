import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pipeline } from "node:stream/promises";

const verified = new Set<string>();

/** Throws unless a program has this checksum. */
export async function requireChecksum(path: string, sha256: string): Promise<void> {
  if (verified.has(path + sha256)) return;

  const hash = createHash("sha256");
  await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), hash);
  const actual = hash.digest("hex");
  if (actual !== sha256) {
    throw new Error(
      `${path} will not be run: its SHA-256 is ${actual}, not ${sha256}. Delete its package, and run the test again.`,
    );
  }

  verified.add(path + sha256);
}

export function findOnPath(command: string): string | undefined {
  const file = process.platform === "win32" ? `${command}.exe` : command;
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, file)).find((candidate) => existsSync(candidate));
}
