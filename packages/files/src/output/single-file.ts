import type { Writable } from "node:stream";
import { type Job, type Task, type TaskWriter, VecferryError, type WriteMode } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { FileWriter } from "./file-writer.ts";
import { fileOutput, streamOutput } from "./output.ts";
import type { Storage } from "./storage.ts";
import { type Layout, type StagedLocation, type Target, type TargetJob, tagOf } from "./target.ts";

/** Where the finished file goes; null for a stream, which is written directly. */
type State = { temporary: string; path: string; replace: boolean } | null;

interface Session {
  writer: FileWriter;
  /** Tasks have put rows into the file and not committed them. */
  unfinished: Set<object>;
  closed?: Promise<void>;
}

/** One file, which shows under its name only when it is whole, or one stream. Its tasks take turns. */
export class SingleFile implements Target {
  private readonly sessions = new Map<string, Session>();

  constructor(
    private readonly destination: string | Writable,
    private readonly layout: Layout,
    private readonly storage: Storage,
  ) {}

  async begin(schema: Schema, { id, mode, signal }: TargetJob): Promise<Job> {
    const { destination, layout, storage } = this;
    const job = { id, skip: false, resumable: false, sequential: true };
    const start = async (openOutput: Parameters<Layout["writer"]>[1]) =>
      this.sessions.set(id, { writer: await layout.writer(schema, openOutput), unfinished: new Set() });

    const existing =
      typeof destination === "string" ? await storage.describe(destination, signal) : undefined;
    if (typeof destination !== "string" || existing?.kind === "stream") {
      await start(async () =>
        typeof destination === "string" ? fileOutput(destination, false) : streamOutput(destination),
      );
      return { ...job, guarantee: "at-least-once", state: null };
    }

    if (existing && mode === "ignore") return { ...job, guarantee: "atomic", skip: true, state: null };
    if (existing && mode !== "overwrite") throw alreadyExists(mode);

    const replace = mode === "overwrite";
    const { temporary, path, open } = await storage.reserve(destination, {
      tag: tagOf(id),
      overwrite: replace,
    });
    await start(() => open(signal));
    return { ...job, guarantee: "atomic", state: { temporary, path, replace } };
  }

  async open(job: Job, task: Task): Promise<TaskWriter> {
    const session = this.sessions.get(job.id);
    if (!session)
      throw new VecferryError(
        "unsupported",
        "one file is written by the sink that began it; write to a folder instead",
      );

    const attempt = {};
    let [handled, written] = [task.offset ?? 0, 0];
    return {
      async write(batch) {
        session.unfinished.add(attempt);
        written += await session.writer.write(batch, handled, task);
        handled += batch.numRows;
      },
      async commit() {
        session.unfinished.delete(attempt);
        task.onConfirmed?.({ handled, written });
        return { written };
      },
      abort: async () => {},
    };
  }

  async hasOldFiles(job: Job, signal?: AbortSignal): Promise<boolean> {
    const state = job.state as State;
    return state !== null && (await this.storage.describe(state.path, signal)) !== undefined;
  }

  async stage(job: Job): Promise<StagedLocation | undefined> {
    const state = job.state as State;
    const session = this.sessions.get(job.id);
    if (!state?.replace || !session) return undefined;

    await finish(session);
    return { path: state.temporary, name: String(this.destination) };
  }

  async commit(job: Job): Promise<void> {
    const { storage } = this;
    const state = job.state as State;
    const session = this.sessions.get(job.id);

    if (!session) {
      if (!state) return;
      const isLeft = state.temporary !== state.path && (await storage.describe(state.temporary));
      if (!isLeft && (await storage.describe(state.path))) return;
      throw new VecferryError("unsupported", "the job that began it has ended; run it again");
    }

    await finish(session);
    if (state && state.temporary !== state.path) {
      if (!state.replace && (await storage.describe(state.path))) throw alreadyExists("error");
      await storage.move(state.temporary, state.path);
    }
    this.sessions.delete(job.id);
  }

  async abort(job: Job): Promise<void> {
    await this.sessions.get(job.id)?.writer.discard();
    this.sessions.delete(job.id);

    const state = job.state as State;
    if (state && state.temporary !== state.path) await this.storage.remove(state.temporary);
  }
}

async function finish(session: Session): Promise<void> {
  if (session.unfinished.size > 0) {
    throw new VecferryError("aborted", "A task stopped part way, so the file is not kept.");
  }
  session.closed ??= session.writer.close();
  await session.closed;
}

export function alreadyExists(mode: WriteMode): VecferryError {
  const remedy = "replace it with --mode overwrite";
  const problem =
    mode === "append"
      ? `it exists, and rows can be appended only to a folder; ${remedy}`
      : `it exists; ${remedy}, or choose another name`;
  return new VecferryError("already_exists", problem);
}
