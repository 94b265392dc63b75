import { randomUUID } from "node:crypto";
import { mkdir, readdir, realpath, rename, rm, rmdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { diskTree } from "../input/file-tree.ts";
import { fileOutput } from "./output.ts";
import type { Storage } from "./storage.ts";

/** The local file system, where a file is written under a temporary name and then renamed. */
export const diskStorage: Storage = {
  describe: diskTree.describe,
  names: diskTree.names,
  makeFolder: async (path) => void (await mkdir(path, { recursive: true })),
  move: rename,
  remove: (path) => rm(path, { recursive: true, force: true, maxRetries: 3 }),
  removeIfEmpty: (folder) => rmdir(folder).catch(() => {}),

  async reserve(given, { tag }) {
    // A file that exists is replaced through its link, and keeps its permissions.
    const exists = (await diskTree.describe(given)) !== undefined;
    const path = exists ? await realpath(given) : given;
    const mode = exists ? (await stat(path)).mode : undefined;
    const temporary = temporaryName(path, `${process.pid}-${tag}`);

    await mkdir(dirname(path), { recursive: true });
    await removeLeftovers(path);
    return { temporary, path, open: () => fileOutput(temporary, true, mode) };
  },

  async create(path) {
    const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
    const output = await fileOutput(temporary, true);

    return {
      write: output.write,
      async close() {
        await output.close();
        await rename(temporary, path);
      },
      async discard() {
        await output.discard();
        await rm(temporary, { force: true }).catch(() => {});
      },
    };
  },
};

/** Hidden, without the data's extension, and short enough for any file system. */
function temporaryName(path: string, tag: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 50)}.vecferry-${tag}.tmp`);
}

/** A job that was killed cannot remove its temporary file, so the next one does. */
async function removeLeftovers(path: string): Promise<void> {
  const prefix = basename(temporaryName(path, "")).replace(/\.tmp$/, "");

  for (const name of await readdir(dirname(path)).catch(() => [])) {
    if (!name.startsWith(prefix) || isRunning(Number.parseInt(name.slice(prefix.length), 10))) continue;
    await rm(join(dirname(path), name), { force: true }).catch(() => {});
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
