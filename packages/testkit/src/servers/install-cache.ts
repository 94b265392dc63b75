import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { chmod, lstat, mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** Fills `folder`, which is then renamed to `finalFolder`. */
type Install = (folder: string, finalFolder: string) => Promise<void>;

const installations = new Map<string, Promise<string>>();

/**
 * Returns the folder `name` of this user's cache, and has `install` fill it on first use.
 *
 * `install` works in a folder of its own, which is renamed once it is complete. So nobody sees half an
 * installation, and when two processes install at once, both end up using the one that finished first.
 */
export function installOnce(name: string, install: Install): Promise<string> {
  let installation = installations.get(name);
  if (!installation) {
    installation = installIfMissing(name, install);
    installations.set(name, installation);
    installation.catch(() => installations.delete(name));
  }
  return installation;
}

/** Runs a package manager. If it fails, the error says what is needed and holds the end of its output. */
export async function runInstaller(command: string, args: string[], remedy: string): Promise<void> {
  try {
    await promisify(execFile)(command, args, { maxBuffer: 1 << 26 });
  } catch (error) {
    const { stdout = "", stderr = "", message } = error as Error & { stdout?: string; stderr?: string };
    throw new Error(`${remedy}\n${(stdout + stderr || message).slice(-2000)}`, { cause: error });
  }
}

async function installIfMissing(name: string, install: Install): Promise<string> {
  const folder = join(await cacheFolder(), name);
  if (existsSync(folder)) return folder;

  const unfinished = await mkdtemp(`${folder}.unfinished-`);
  try {
    await install(unfinished, folder);
    await chmod(unfinished, 0o755);
    await rename(unfinished, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(unfinished, { recursive: true, force: true });
  }
  return folder;
}

/**
 * The cache is not in the home folder, which is often closed to others: PostgreSQL refuses to run as root, so
 * another user must be able to run it from here. `VECFERRY_TEST_CACHE` names another place.
 */
async function cacheFolder(): Promise<string> {
  const { uid } = userInfo();
  const parent = existsSync("/var/tmp") ? "/var/tmp" : tmpdir();
  const folder = process.env.VECFERRY_TEST_CACHE || join(parent, `vecferry-test-cache-${uid}`);
  await mkdir(folder, { recursive: true, mode: 0o755 });

  const stats = await lstat(folder);
  if (process.platform !== "win32" && (stats.uid !== uid || (stats.mode & 0o022) !== 0)) {
    throw new Error(
      `No server will be run from ${folder}, because other users can change it. Name a folder of your own in VECFERRY_TEST_CACHE.`,
    );
  }
  return folder;
}
