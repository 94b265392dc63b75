import { linkedController, type RetryPolicy, VecferryError, withRetry } from "@vecferry/core";

/** A file on a server that can send any range of it. */
export interface RemoteFile {
  size: number;
  /**
   * One attempt at the bytes from `start` up to `end`. It throws a transient error when the connection breaks,
   * and `changedError` when the file is no longer the one that was listed.
   */
  fetchRange(start: number, end: number, signal: AbortSignal): AsyncIterable<Buffer>;
}

export function changedError(): VecferryError {
  const problem = "it has changed since the job was planned; run the job again from the start";
  return new VecferryError("mismatch", problem);
}

/** The bytes from `start` up to `end`. After a break it asks for the rest, with a fresh count of retries. */
export async function* download(
  file: RemoteFile,
  start: number,
  end: number,
  policy: RetryPolicy,
): AsyncGenerator<Buffer> {
  const stop = linkedController([policy.signal]);
  let position = start;
  let answer: AsyncIterator<Buffer> | undefined;

  const nextChunk = async () => {
    answer ??= file.fetchRange(position, end, stop.signal)[Symbol.asyncIterator]();
    try {
      const { done, value } = await answer.next();
      if (done) throw new VecferryError("unavailable", "The server's answer ended early.");
      return value;
    } catch (error) {
      answer = undefined;
      throw error;
    }
  };

  try {
    while (position < end) {
      const chunk = await withRetry(nextChunk, policy);
      position += chunk.length;
      if (position > end)
        throw new VecferryError("io", "the server sent more than the range that was asked for");
      yield chunk;
    }
    // Only a connection whose answer was read to its end can be used again.
    await answer?.next().catch(() => {});
  } finally {
    await answer?.return?.().catch(() => {});
    stop.abort();
  }
}

/** Refuses an answer that holds other bytes than those asked for, as from a server that ignores ranges. */
export function checkContentRange(header: string | undefined, start: number, size: number): void {
  const [, first, total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(header ?? "") ?? [];
  if (total !== undefined && Number(total) !== size) throw changedError();
  if (Number(first ?? 0) !== start) {
    throw new VecferryError("unsupported", "the server did not send the range of bytes that was asked for");
  }
}
