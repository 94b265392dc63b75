import assert from "node:assert/strict";
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const WATCHED = /^(TCPSocketWrap|TCPWrap|Timeout|ProcessWrap)$/;
const OPEN_FILES = "/proc/self/fd";
const PATIENCE_MS = 1000;

/** The sockets, timers and processes that keep this process alive and, on Linux, its open files. */
function openResources(): string[] {
  const handles = process.getActiveResourcesInfo().filter((kind) => WATCHED.test(kind));
  const files = existsSync(OPEN_FILES) ? readdirSync(OPEN_FILES).map(pathOf) : [];
  return [...handles, ...files.filter((path) => /^\/(?!dev\/|proc\/)/.test(path))];
}

function pathOf(descriptor: string): string {
  try {
    return readlinkSync(`${OPEN_FILES}/${descriptor}`);
  } catch {
    return "";
  }
}

/** Runs `work`, and fails if it leaves a socket, timer, process or file open. */
export async function withoutLeaks(work: () => Promise<void>): Promise<void> {
  const before = openResources();
  await work();

  // Counted in turns, not by the clock, so that a busy machine still lets every close finish.
  for (let waited = 0; ; waited += 10) {
    const left = openResources();
    for (const resource of before) if (left.includes(resource)) left.splice(left.indexOf(resource), 1);
    if (left.length === 0) return;

    assert.ok(waited < PATIENCE_MS, `The connector left these open: ${left.join(", ")}.`);
    await sleep(10);
  }
}
