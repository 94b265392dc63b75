// The entry of the bundle in the jar and the wheel. It takes no arguments: everything comes on stdin, which no
// other user of the machine can see.
import { Console } from "node:console";
import { serve } from "./serve.ts";

const CLEAN_UP_MS = 3000;
const WATCH_MS = 200;

/** The fronts reuse a worker only for a shorter time than this, so none sends a request to one that is ending. */
const IDLE_MS = 330_000;

const parent = process.ppid;
const controller = new AbortController();
let busy = false;
let idleTimer: NodeJS.Timeout | undefined;

function stop(): void {
  if (!busy) process.exit(1);
  controller.abort();
  setTimeout(() => process.exit(1), CLEAN_UP_MS);
}

function onBusy(isBusy: boolean): void {
  busy = isBusy;
  clearTimeout(idleTimer);
  if (busy) return;

  if (controller.signal.aborted) stop();
  idleTimer = setTimeout(() => process.exit(), IDLE_MS);
}

/** A JVM or a Python process that is killed has no chance to tell its workers. */
function parentLives(): boolean {
  try {
    // Windows keeps the id of a dead parent, and elsewhere a dead one answers until it is reaped.
    return process.ppid === parent && process.kill(parent, 0);
  } catch {
    return false;
  }
}

// What a plug-in or a transform prints must not be taken for a part of an answer.
globalThis.console = new Console(process.stderr);

setInterval(() => parentLives() || stop(), WATCH_MS);
process.on("SIGTERM", stop);
// Ctrl-C in a shell reaches the whole process group. The front decides what it cancels.
process.on("SIGINT", () => {});
process.stdout.on("error", stop);

await serve(process.stdin, process.stdout, { signal: controller.signal, onBusy });
process.stdout.write("", () => process.exit());
