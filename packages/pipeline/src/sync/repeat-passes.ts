import { setTimeout as delay } from "node:timers/promises";
import { throwIfAborted, VecferryError } from "@vecferry/core";

interface Repetition<Pass> {
  /** The pause between passes, in seconds. */
  watch: number | undefined;
  untilEqual: boolean | undefined;
  signal: AbortSignal;
  run(): Promise<Pass>;
  /** Whether a pass shows that nothing is left to do. */
  isSettled(pass: Pass): boolean;
  /** Called after each pass that another is to follow. */
  beforeNext(pass: Pass): void;
  /** Receives the message about a failed pass that a watch outlasts. */
  onFailure(message: string): void;
}

/**
 * Makes one pass, or repeats it as `watch` and `untilEqual` say. It resolves only after a pass has succeeded. From then
 * on, a watch outlasts a failure that may go away, and an abort is the normal end of one without `untilEqual`.
 * @internal
 */
export async function repeatPasses<Pass extends object>(repetition: Repetition<Pass>): Promise<void> {
  const { watch, untilEqual, signal } = repetition;
  let isWatching = false;
  const hasEnded = () => isWatching && signal.aborted && !untilEqual;

  const tolerate = (error: unknown): undefined => {
    if (hasEnded()) return;
    if (!isWatching || signal.aborted || !(error instanceof VecferryError) || !error.transient) throw error;
    repetition.onFailure(`A pass failed, and sync goes on with the next. ${error.message}`);
  };

  while (!hasEnded()) {
    throwIfAborted(signal);
    const pass = await repetition.run().catch(tolerate);

    if (pass) {
      if (untilEqual ? repetition.isSettled(pass) : watch === undefined) return;
      isWatching = watch !== undefined;
      repetition.beforeNext(pass);
    }
    await delay((watch ?? 0) * 1000, undefined, { signal }).catch(() => {});
  }
}
