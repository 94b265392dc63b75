import { abortedError } from "./vecferry-error.ts";

/**
 * Settles as `work` does, or rejects as soon as `signal` aborts, so that work which never ends cannot keep an
 * aborted job waiting.
 * @internal
 */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;

  return new Promise((resolve, reject) => {
    const abort = () => reject(abortedError(signal));
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort, { once: true });

    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
