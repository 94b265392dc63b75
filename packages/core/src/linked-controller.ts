import { setMaxListeners } from "node:events";

/**
 * A controller that also aborts when one of `parents` does. Abort it when done, to let go of them:
 * on Node 20, `AbortSignal.any` leaks, and can lose an abort to the garbage collector.
 * @internal
 */
export function linkedController(parents: readonly (AbortSignal | undefined)[]): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);

  for (const parent of parents) {
    if (!parent) continue;
    if (parent.aborted) {
      controller.abort(parent.reason);
      break;
    }

    const follow = () => controller.abort(parent.reason);
    setMaxListeners(0, parent);
    parent.addEventListener("abort", follow);
    controller.signal.addEventListener("abort", () => parent.removeEventListener("abort", follow));
  }
  return controller;
}
