import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { pipeline } from "node:stream/promises";

const verified = new Set<string>();

/** A file of one of testkit's optional packages, if that is installed. Throws unless it has this checksum. */
export async function packagedFile(name: string, file: string, sha256: string): Promise<string | undefined> {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const path = folders.map((folder) => join(folder, name, file)).find((candidate) => existsSync(candidate));
  if (path === undefined || verified.has(path + sha256)) return path;

  const hash = createHash("sha256");
  await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), hash);
  const actual = hash.digest("hex");
  if (actual !== sha256) {
    throw new Error(
      `${path} will not be run: its SHA-256 is ${actual}, not ${sha256}. Install ${name} again.`,
    );
  }

  verified.add(path + sha256);
  return path;
}

export function findOnPath(command: string): string | undefined {
  const file = process.platform === "win32" ? `${command}.exe` : command;
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, file)).find((candidate) => existsSync(candidate));
}
