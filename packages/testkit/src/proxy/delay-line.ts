import type { Socket } from "node:net";

/** Far above what a delay of this kind keeps in flight, so it holds back only a peer that does not read. */
const MOST_QUEUED_BYTES = 32 * 1024 * 1024;

export interface DelayLine {
  send(chunk: Buffer): void;
  /** Closes the receiver once all that was sent has arrived. */
  end(): void;
}

/** Gives the milliseconds after which a chunk of this size arrives. */
export type Delay = (bytes: number) => number;

/** One direction of a link that all connections share. A chunk waits for those before it, and then for the latency. */
export function linkDelay(latencyMs: () => number, bytesPerSecond: number): Delay {
  let freeAt = 0;
  return (bytes) => {
    const now = performance.now();
    freeAt = Math.max(freeAt, now) + (1000 * bytes) / bytesPerSecond;
    return freeAt - now + latencyMs();
  };
}

/** Passes chunks on in their order, each after its delay. */
export function createDelayLine(from: Socket, to: Socket, delayMs: Delay): DelayLine {
  const queue: { due: number; chunk: Buffer | undefined }[] = [];
  let queuedBytes = 0;
  let timer: NodeJS.Timeout | undefined;

  function deliver(): void {
    timer = undefined;

    while (queue[0] && queue[0].due <= performance.now()) {
      const chunk = queue.shift()?.chunk;
      queuedBytes -= chunk?.length ?? 0;
      if (!chunk) to.destroySoon();
      else if (to.writable) to.write(chunk);
    }

    if (queue[0]) timer = setTimeout(deliver, queue[0].due - performance.now()).unref();
    regulate();
  }

  function regulate(): void {
    if (queuedBytes + to.writableLength > MOST_QUEUED_BYTES) from.pause();
    else from.resume();
  }

  function enqueue(chunk: Buffer | undefined): void {
    queue.push({ due: performance.now() + delayMs(chunk?.length ?? 0), chunk });
    queuedBytes += chunk?.length ?? 0;
    if (timer) regulate();
    else deliver();
  }

  to.on("drain", regulate);
  return { send: enqueue, end: () => enqueue(undefined) };
}
