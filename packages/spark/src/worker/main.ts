// The entry of the bundle in the wheel: `node worker.js PYTHON_PID`. Everything else comes on stdin, which no
// other user of the machine can see.
import { serve } from "./serve.ts";

const CLEAN_UP_MS = 3000;
const WATCH_MS = 200;

const python = Number(process.argv[2]);
const parent = process.ppid;
const controller = new AbortController();

function stop(): void {
  controller.abort();
  setTimeout(() => process.exit(1), CLEAN_UP_MS);
}

/** Spark cancels a task by killing its Python process, which so has no chance to tell us. */
function parentLives(): boolean {
  try {
    // Windows keeps the id of a dead parent, and elsewhere a dead one answers until it is reaped.
    return process.ppid === parent && process.kill(python, 0);
  } catch {
    return false;
  }
}

setInterval(() => parentLives() || stop(), WATCH_MS);
process.on("SIGTERM", stop);
process.stdout.on("error", stop);

await serve(process.stdin, process.stdout, controller.signal);
process.stdout.write("", () => process.exit());
