import { constants } from "node:os";
import { showStatus, tell } from "./terminal/output.ts";

/** A stop that takes longer than this is waiting for a server that will not answer. */
const GRACE_MS = 15_000;

export interface Interruption {
  signal: AbortSignal;
  /** Set once a signal has come: the code with which a shell reports it. */
  exitCode?: number;
  /** Whoever read stdout has gone, as `head` does. */
  brokenPipe: boolean;
}

/** The first Ctrl-C or SIGTERM aborts the signal, so that the job can stop cleanly. The second exits at once. */
export function watchInterruptions(): Interruption {
  const controller = new AbortController();
  const state: Interruption = { signal: controller.signal, brokenPipe: false };
  let firstAt = 0;

  const exitNow = () => {
    showStatus("");
    tell(
      "Stopped without cleaning up. With --checkpoint, the same command goes on from the last confirmed row.",
    );
    process.exit(state.exitCode);
  };

  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      if (state.exitCode !== undefined) {
        // npx passes on the Ctrl-C that the terminal has already sent to the whole group.
        if (performance.now() - firstAt > 50) exitNow();
        return;
      }

      state.exitCode = 128 + constants.signals[name];
      firstAt = performance.now();
      tell("Stopping. Press Ctrl-C again to exit at once.");
      controller.abort();
      setTimeout(exitNow, GRACE_MS).unref();
    });
  }

  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") return;
    state.brokenPipe = true;
    controller.abort();
  });
  // Messages that nobody reads are no reason to stop a copy.
  process.stderr.on("error", () => {});
  return state;
}
