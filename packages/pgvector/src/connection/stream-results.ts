import type { Session, WaitOptions } from "./session.ts";

/** Where a running statement puts its results. */
export interface ResultQueue<T> {
  push(item: T): void;
  end(): void;
  fail(error: unknown): void;
}

/**
 * Yields what a statement pushes. The socket is paused while an item waits, so the server stays little ahead of the
 * consumer. If the consumer stops early, the session is interrupted.
 */
export async function* streamResults<T>(
  session: Session,
  start: (queue: ResultQueue<T>) => void,
  options?: WaitOptions,
): AsyncGenerator<T> {
  const items: T[] = [];
  let outcome: { error: unknown } | "ended" | undefined;
  let wake = () => {};

  const finish = (how: typeof outcome) => {
    outcome ??= how;
    session.socket.resume();
    wake();
  };
  start({
    push(item) {
      items.push(item);
      session.socket.pause();
      wake();
    },
    end: () => finish("ended"),
    fail: (error) => finish({ error }),
  });

  async function nextItem(): Promise<T | undefined> {
    if (items.length === 0 && !outcome) await new Promise<void>((resolve) => (wake = resolve));
    if (items.length === 0 && typeof outcome === "object") throw outcome.error;

    const item = items.shift();
    if (items.length === 0) session.socket.resume();
    return item;
  }

  try {
    for (
      let item = await session.wait(nextItem, options);
      item;
      item = await session.wait(nextItem, options)
    ) {
      yield item;
    }
  } finally {
    if (!outcome) session.interrupt();
  }
}
