import { setTimeout as delay } from "node:timers/promises";
import { throwIfAborted, VecferryError } from "./vecferry-error.ts";

export interface RetryPolicy {
  /** Further attempts after the first. */
  retries: number;
  /** Seconds before the first retry. Each later wait is twice as long, up to 30 s. */
  backoff: number;
  signal?: AbortSignal;
  /** Failures that are the server pacing us, not faults: they are waited out and use up no retry. */
  isPacing?: (error: VecferryError) => boolean;
}

const MAX_BACKOFF_SECONDS = 30;
const MAX_RETRY_AFTER_SECONDS = 600;
const MAX_PACED_WAITS = 30;

/** Calls `attempt` until it succeeds. Only a transient `VecferryError` is tried again. */
export async function withRetry<T>(attempt: () => Promise<T>, policy: RetryPolicy): Promise<T> {
  const { retries, backoff, signal, isPacing } = policy;

  for (let failures = 0, pacedWaits = 0; ; ) {
    throwIfAborted(signal);
    try {
      return await attempt();
    } catch (error) {
      throwIfAborted(signal);
      if (!(error instanceof VecferryError) || !error.transient) throw error;

      const { retryAfter = 0 } = error;
      if (retryAfter > MAX_RETRY_AFTER_SECONDS) {
        throw error.amend(
          `${error.message} The server asks for a wait of ${retryAfter} s; run the job again later.`,
        );
      }

      const paced = isPacing?.(error) && pacedWaits++ < MAX_PACED_WAITS;
      const seconds = Math.max(retryAfter, Math.min(backoff * 2 ** failures, MAX_BACKOFF_SECONDS));
      if (!paced && failures++ >= retries) {
        throw retries === 0 ? error : error.amend(`${error.message} Gave up after ${failures} attempts.`);
      }

      // The jitter only ever lengthens the wait, so that Retry-After is honoured.
      await delay(seconds * 1000 + Math.random() * Math.min(seconds * 250, 1000), undefined, {
        signal,
      }).catch(() => {});
    }
  }
}

/**
 * Seconds to wait for a Retry-After header, which holds seconds or a date.
 * @internal
 */
export function parseRetryAfter(header: string | string[] | undefined): number | undefined {
  const text = String(header ?? "").trim();
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);

  const date = Date.parse(text);
  return Number.isNaN(date) ? undefined : Math.max(0, (date - Date.now()) / 1000);
}
