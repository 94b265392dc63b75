import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Keeps the last list that it was sent. Its input ends when this process does, however that happens. */
const JANITOR = `
let left = { pids: [], folders: [] };
require("node:readline").createInterface({ input: process.stdin })
  .on("line", (line) => { left = JSON.parse(line); })
  .on("close", () => {
    for (const pid of left.pids) try { process.kill(pid, "SIGKILL"); } catch {}
    for (const folder of left.folders) require("node:fs").rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });`;

const pids = new Set<number>();
const folders = new Set<string>();
let janitor: Socket | undefined;

function tellJanitor(): void {
  janitor ??= startJanitor();
  janitor.write(`${JSON.stringify({ pids: [...pids], folders: [...folders] })}\n`);
}

function startJanitor(): Socket {
  // Detached, so that a Ctrl-C meant for the tests does not end it before it has cleaned up.
  const child = spawn(process.execPath, ["-e", JANITOR], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
    env: { ...process.env, NODE_OPTIONS: "" },
  });
  child.unref();

  return (child.stdin as Socket).unref().on("error", () => {});
}

/** Kills the process if this one ends first. Call the result once it has exited. */
export function killAtExit(pid: number): () => void {
  pids.add(pid);
  tellJanitor();

  return () => {
    pids.delete(pid);
    tellJanitor();
  };
}

export interface TempFolder {
  path: string;
  remove(): void;
}

/** A new folder that does not outlive this process, even if that is killed. */
export function createTempFolder(label = "test"): TempFolder {
  const path = mkdtempSync(join(tmpdir(), `vecferry-${label}-`));
  folders.add(path);
  tellJanitor();

  return {
    path,
    remove() {
      rmSync(path, { recursive: true, force: true, maxRetries: 5 });
      folders.delete(path);
      tellJanitor();
    },
  };
}
