import { existsSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { type ChunkLists, findLists } from "./find-lists.ts";
import type { ListRequest } from "./list-thread.ts";

const SCRIPT = "list-thread.js";

interface Job {
  request: ListRequest;
  /** Gets undefined if the thread has failed. */
  resolve(lists: ChunkLists | undefined): void;
}

/** One worker thread, which answers its requests in order. It keeps the process alive only while it has some. */
class ListThread {
  readonly jobs: Job[] = [];
  isReady = false;
  private readonly spareMemory: SharedArrayBuffer[] = [];
  private readonly worker: Worker;

  constructor(script: URL) {
    // The flags of this process, such as --import, are not meant for the thread.
    this.worker = new Worker(script, { execArgv: [] })
      .on("online", () => {
        this.isReady = true;
      })
      .on("message", (lists: ChunkLists) => this.answer(lists))
      .on("error", () => this.fail())
      .on("exit", () => this.fail());
    this.worker.unref();
  }

  find(chunk: Buffer, converts: boolean): Promise<ChunkLists | undefined> {
    let memory = this.spareMemory.pop();
    if (!memory || memory.byteLength < chunk.length) memory = new SharedArrayBuffer(chunk.length);
    new Uint8Array(memory).set(chunk);

    const request = { memory, length: chunk.length, converts };
    this.worker.ref();
    this.worker.postMessage(request);
    return new Promise((resolve) => this.jobs.push({ request, resolve }));
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }

  private answer(lists: ChunkLists): void {
    const job = this.jobs.shift();
    if (!job) return;

    this.spareMemory.push(job.request.memory);
    if (this.jobs.length === 0) this.worker.unref();
    job.resolve(lists);
  }

  private fail(): void {
    this.isReady = false;
    for (const { resolve } of this.jobs.splice(0)) resolve(undefined);
  }
}

/**
 * The worker threads of this process, which all reads under way share. They only save time: if they cannot start or
 * if they fail, the calling thread does the same work. That is so in a bundle without the script, such as Spark's.
 */
class ListThreads {
  private threads: ListThread[] = [];
  private users = 0;

  /** Starts threads until there are `count`. Each call needs a call of `leave`. */
  join(count: number): void {
    this.users++;
    try {
      const script = new URL(SCRIPT, import.meta.url);
      while (this.threads.length < count && existsSync(script)) this.threads.push(new ListThread(script));
    } catch {
      // Node's permission model may forbid threads, and a bundler may have dropped import.meta.
    }
  }

  async leave(): Promise<void> {
    if (--this.users === 0) await Promise.all(this.threads.splice(0).map((thread) => thread.stop()));
  }

  /** How many threads can take a chunk now. */
  get ready(): number {
    return this.threads.filter(({ isReady }) => isReady).length;
  }

  async find(chunk: Buffer, converts: boolean): Promise<ChunkLists> {
    const [leastBusy] = this.threads
      .filter(({ isReady }) => isReady)
      .sort((left, right) => left.jobs.length - right.jobs.length);
    return (await leastBusy?.find(chunk, converts)) ?? findLists(chunk, converts);
  }
}

export const listThreads = new ListThreads();
