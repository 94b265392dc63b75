import { mkdir, readdir, realpath, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { Writable } from "node:stream";
import { type Job, type Task, type TaskWriter, VecferryError, type WriteMode } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { FileWriter } from "./file-writer.ts";
import { fileOutput, streamOutput } from "./output.ts";
import { type Layout, statIfExists, type Target, tagOf } from "./target.ts";

/** Where the finished file goes; null for a stream, which is written directly. */
type State = { temporary: string; path: string; replace: boolean } | null;

interface Session {
  writer: FileWriter;
  /** Tasks have put rows into the file and not committed them. */
  unfinished: Set<object>;
}

/** One file, written under a temporary name and renamed, or one stream. Its tasks take turns. */
export class SingleFile implements Target {
  private readonly sessions = new Map<string, Session>();

  constructor(
    private readonly destination: string | Writable,
    private readonly layout: Layout,
  ) {}

  async begin(schema: Schema, mode: WriteMode, id: string): Promise<Job> {
    const { destination, layout } = this;
    const job = { id, skip: false, resumable: false, sequential: true };
    const start = async (openOutput: Parameters<Layout["writer"]>[1]) =>
      this.sessions.set(id, { writer: await layout.writer(schema, openOutput), unfinished: new Set() });

    const existing = typeof destination === "string" ? await statIfExists(destination) : undefined;
    if (typeof destination !== "string" || (existing && !existing.isFile())) {
      await start(async () =>
        typeof destination === "string" ? fileOutput(destination, false) : streamOutput(destination),
      );
      return { ...job, guarantee: "at-least-once", state: null };
    }

    if (existing && mode === "ignore") return { ...job, guarantee: "atomic", skip: true, state: null };
    if (existing && mode !== "overwrite") throw alreadyExists(mode);

    const path = existing ? await realpath(destination) : destination;
    const temporary = temporaryName(path, `${process.pid}-${tagOf(id)}`);
    await mkdir(dirname(path), { recursive: true });
    await removeLeftovers(path);

    await start(() => fileOutput(temporary, true, existing?.mode));
    return {
      ...job,
      guarantee: "atomic",
      state: { temporary, path, replace: existing !== undefined || mode === "overwrite" },
    };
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

  async commit(job: Job): Promise<void> {
    const session = this.sessions.get(job.id);
    if (session?.unfinished.size)
      throw new VecferryError("aborted", "A task stopped part way, so the file is not kept.");
    await session?.writer.close();
    this.sessions.delete(job.id);

    const state = job.state as State;
    if (!state) return;

    const finished = await statIfExists(state.path);
    if (!session) {
      if (finished && !(await statIfExists(state.temporary))) return;
      throw new VecferryError("unsupported", "the job that began it has ended; run it again");
    }
    if (finished && !state.replace) throw alreadyExists("error");
    await rename(state.temporary, state.path);
  }

  async abort(job: Job): Promise<void> {
    await this.sessions.get(job.id)?.writer.discard();
    this.sessions.delete(job.id);

    const state = job.state as State;
    if (state) await rm(state.temporary, { force: true });
  }
}

function alreadyExists(mode: WriteMode): VecferryError {
  const remedy = "replace it with --mode overwrite";
  const problem =
    mode === "append"
      ? `it exists, and rows can be appended only to a folder; ${remedy}`
      : `it exists; ${remedy}, or choose another name`;
  return new VecferryError("already_exists", problem);
}

/** Hidden, without the data's extension, and short enough for any file system. */
function temporaryName(path: string, tag: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 50)}.vecferry-${tag}.tmp`);
}

/** A job that was killed cannot remove its temporary file, so the next one does. */
async function removeLeftovers(path: string): Promise<void> {
  const prefix = basename(temporaryName(path, "")).replace(/\.tmp$/, "");

  for (const name of await readdir(dirname(path)).catch(() => [])) {
    if (!name.startsWith(prefix) || isRunning(Number.parseInt(name.slice(prefix.length), 10))) continue;
    await rm(join(dirname(path), name), { force: true }).catch(() => {});
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
