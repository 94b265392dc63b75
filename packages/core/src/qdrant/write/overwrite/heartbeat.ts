import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "../../connection.ts";
import { markerAlias } from "../staging-names.ts";

export const HEARTBEAT_MS = 2000;

/**
 * Shows `clean` that a job is alive. A staging collection whose points grow speaks for itself, so the job replaces
 * its `busy` marker only while it writes nothing, as when its input stalls or it waits for the index.
 */
export class Heartbeat {
  private readonly beating = new Map<string, { holders: number; stop: AbortController }>();

  constructor(
    private readonly client: Client,
    private readonly rowsWritten: () => number,
  ) {}

  /** Keeps a collection's heartbeat going until one of the signals aborts. Tasks share one heartbeat. */
  keepUntil(collection: string, ...signals: (AbortSignal | undefined)[]): void {
    if (signals.some((signal) => signal?.aborted)) return;

    const entry = this.beating.get(collection) ?? { holders: 0, stop: new AbortController() };
    this.beating.set(collection, entry);
    if (entry.holders++ === 0) this.beat(collection, entry.stop.signal).catch(() => {});

    const release = () => {
      for (const signal of signals) signal?.removeEventListener("abort", release);
      if (--entry.holders > 0) return;
      entry.stop.abort();
      this.beating.delete(collection);
    };
    for (const signal of signals) signal?.addEventListener("abort", release);
  }

  /** It ends by throwing, when the signal aborts. */
  private async beat(collection: string, signal: AbortSignal): Promise<void> {
    let last: string | undefined;

    for (;;) {
      const before = this.rowsWritten();
      await sleep(HEARTBEAT_MS, undefined, { signal, ref: false });
      if (this.rowsWritten() !== before) continue;

      // A beat that fails is no reason to fail the job: the collection may not exist yet.
      await this.client
        .use(signal, async ({ api }) => {
          const [stale, next] = [last, markerAlias(collection, "busy", randomUUID())];
          await api.setAlias(next, collection);
          last = next;
          if (stale) await api.deleteAlias(stale);
        })
        .catch(() => {});
    }
  }
}
