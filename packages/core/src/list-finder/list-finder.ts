import { availableParallelism } from "node:os";
import { type ChunkLists, findLists } from "./find-lists.ts";

/** More threads than this would only wait for the one that cuts and writes the rows. */
const MOST_THREADS = 4;

/** Starting threads costs about as much as converting this many bytes of lists, so a small input starts none. */
const BYTES_BEFORE_THREADS = 8 * 1024 * 1024;

/** A thread has its next chunks at hand while the calling thread is busy with a batch. */
const CHUNKS_PER_THREAD = 3;

/**
 * A long list of floats among the bytes of a record.
 * @internal
 */
export interface FoundList {
  /** The byte of its `[` and the byte after its `]`, counted from the record's start. */
  start: number;
  end: number;
  /** It is empty if the list was only checked. */
  floats: Float64Array;
}

/** @internal */
export interface ListFinderOptions {
  /** False for a pass that only infers types: the lists are then checked but not converted. */
  converts: boolean;
  /** The most worker threads to use. */
  threads?: number;
}

/**
 * Finds the long lists of floats in a stream of text, ahead of the reader that cuts the stream into records. The
 * reader sees every byte in its order, so rows, rejects and positions are the same with any number of threads.
 * @internal
 */
export class ListFinder {
  /** Their positions count from the start of the file. */
  private lists: FoundList[] = [];
  private next = 0;
  private listBytes = 0;

  constructor(
    private position: number,
    private readonly options: ListFinderOptions,
  ) {}

  /** Passes the chunks on, each once its lists are known. */
  async *pass(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const { converts, threads: wanted = defaultThreads() } = this.options;
    const ahead: { chunk: Buffer; lists: ChunkLists | Promise<ChunkLists> }[] = [];
    let threads: typeof import("./list-threads.ts").listThreads | undefined;
    let failure: { error: unknown } | undefined;

    // The rows before a damaged place are read before its error is thrown, as they are without reading ahead.
    async function* untilFailure() {
      try {
        yield* chunks;
      } catch (error) {
        failure = { error };
      }
    }

    try {
      for await (const chunk of untilFailure()) {
        if (!threads && wanted > 0 && this.listBytes >= BYTES_BEFORE_THREADS) {
          threads = (await import("./list-threads.ts")).listThreads;
          threads.join(wanted);
        }

        ahead.push({ chunk, lists: threads?.find(chunk, converts) ?? findLists(chunk, converts) });
        const due = ahead.length - CHUNKS_PER_THREAD * (threads?.ready ?? 0);
        for (const { chunk, lists } of ahead.splice(0, due)) yield this.add(chunk, await lists);
      }
      for (const { chunk, lists } of ahead) yield this.add(chunk, await lists);
      if (failure) throw failure.error;
    } finally {
      await threads?.leave();
    }
  }

  /** The lists between two bytes of the file. Records must be asked for in order, and none may be left out. */
  take(start: number, end: number): FoundList[] {
    const inside: FoundList[] = [];
    for (let list = this.lists[this.next]; list && list.start < end; list = this.lists[++this.next]) {
      if (list.start >= start && list.end <= end)
        inside.push({ start: list.start - start, end: list.end - start, floats: list.floats });
    }
    return inside;
  }

  private add(chunk: Buffer, { bounds, floats }: ChunkLists): Buffer {
    this.lists = this.lists.slice(this.next);
    this.next = 0;

    for (let at = 0, first = 0; at < bounds.length; at += 3) {
      const [start, end, last] = [bounds[at], bounds[at + 1], bounds[at + 2]] as [number, number, number];
      this.lists.push({
        start: this.position + start,
        end: this.position + end,
        floats: floats.subarray(first, last),
      });
      this.listBytes += end - start;
      first = last;
    }
    this.position += chunk.length;
    return chunk;
  }
}

function defaultThreads(): number {
  const cores = availableParallelism();
  return cores > 1 ? Math.min(cores, MOST_THREADS) : 0;
}
