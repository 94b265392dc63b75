import { randomUUID } from "node:crypto";
import { PassThrough } from "node:stream";
import {
  decodeSchema,
  encodeSchema,
  type Job,
  type Task,
  type TaskResult,
  type TaskWriter,
  VecferryError,
  type WriteMode,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { formatOfPath } from "../format-name.ts";
import { COMMITTING, isHidden } from "../input/list-files.ts";
import { joinPath } from "../remote/remote-path.ts";
import { streamOutput } from "./output.ts";
import type { Storage } from "./storage.ts";
import { type Layout, type StagedLocation, type Target, type TargetJob, tagOf } from "./target.ts";

type State = { path: string; schema: string; overwrite: boolean; created: boolean; distributed?: boolean };

/** The hidden file that one attempt of a distributed job wrote, and its name should the attempt be accepted. */
type Attempt = { file: string; part: string };

const STAGING = "_staging-";
const PART = /^\.?part-/;

/**
 * A folder with one part for each task, as Spark writes it. Parts wait in a hidden folder until the job commits,
 * so a job that is resumed keeps its finished parts, and a task that runs again replaces its own.
 *
 * In a distributed job, attempts at one task can run side by side, and one that lost can finish last. So each
 * writes a file of its own, and only the attempts whose results reach `commit` become parts.
 */
export class PartFolder implements Target {
  constructor(
    private readonly path: string,
    private readonly layout: Layout,
    private readonly storage: Storage,
  ) {}

  async begin(schema: Schema, { id, mode, distributed, signal }: TargetJob): Promise<Job> {
    const { path, layout, storage } = this;
    const existing = await storage.describe(path, signal);
    if (existing && existing.kind !== "folder")
      throw new VecferryError("already_exists", "it is a file, not a folder");

    const entries = existing ? await this.visibleNames(path) : [];
    const state: State = {
      path,
      schema: encodeSchema(schema),
      overwrite: mode === "overwrite",
      created: !existing,
      distributed,
    };
    const job: Job = { id, guarantee: "atomic", skip: false, resumable: true, sequential: false, state };
    if (entries.length > 0 && mode === "ignore") return { ...job, skip: true };
    this.refuseClash(entries, mode);

    // Refuses a schema that the format cannot store.
    await layout.writer(schema, async () => streamOutput(new PassThrough()));
    await storage.makeFolder(stagingOf(job));
    return job;
  }

  private refuseClash(entries: readonly string[], mode: WriteMode): void {
    const refuse = (problem: string) => {
      throw new VecferryError("already_exists", problem);
    };
    const foreign = entries.find((name) => !PART.test(name));
    const unlike = entries.find((name) => ![undefined, this.layout.format].includes(formatOfPath(name)));

    if (mode === "error" && entries.length > 0)
      refuse("the folder is not empty; use --mode overwrite or --mode append");
    if (mode === "overwrite" && foreign)
      refuse(`overwriting replaces only part files, and the folder also holds ${foreign}`);
    if (mode === "append" && unlike)
      refuse(`the folder holds ${unlike}, which is not ${this.layout.format}; set the option format`);
  }

  async open(job: Job, task: Task): Promise<TaskWriter> {
    const staging = stagingOf(job);
    if (!(await this.storage.describe(staging, task.signal))) {
      throw new VecferryError(
        "not_found",
        `the job's folder ${staging} is missing: it was removed, or this machine does not share it`,
      );
    }

    const { schema, distributed } = job.state as State;
    const part = this.partName(job, task);
    const file = distributed ? `.${randomUUID()}.attempt` : part;
    const create = () => this.storage.create(joinPath(staging, file), task.signal);
    const writer = await this.layout.writer(decodeSchema(schema), create);
    let [handled, written] = [task.offset ?? 0, 0];

    return {
      abort: () => writer.discard(),
      async write(batch) {
        written += await writer.write(batch, handled, task);
        handled += batch.numRows;
      },
      async commit() {
        await (written > 0 ? writer.close() : writer.discard());
        task.onConfirmed?.({ handled, written });
        return distributed && written > 0
          ? { written, state: { file, part } satisfies Attempt }
          : { written };
      },
    };
  }

  async hasOldFiles(): Promise<boolean> {
    return (await this.visibleNames(this.path)).length > 0;
  }

  async stage(job: Job, results: readonly TaskResult[]): Promise<StagedLocation | undefined> {
    const { path, overwrite } = job.state as State;
    const staging = stagingOf(job);
    // Once a commit has begun, the parts are no longer all in one place.
    if (!overwrite || !(await this.storage.describe(staging))) return undefined;
    if (await this.storage.describe(joinPath(path, COMMITTING + tagOf(job.id)))) return undefined;

    await this.acceptAttempts(job, results, staging);
    await this.fillIfEmpty(job, staging);
    return { path: staging };
  }

  /** Each step can be repeated, and readers refuse the folder until the last is done. */
  async commit(job: Job, results: readonly TaskResult[]): Promise<void> {
    const { storage } = this;
    const { path, overwrite } = job.state as State;
    const tag = tagOf(job.id);
    const [staging, committing] = [stagingOf(job), joinPath(path, COMMITTING + tag)];

    const isStaged = (await storage.describe(staging)) !== undefined;
    if (!isStaged && !(await storage.describe(committing))) {
      const names = (await storage.describe(path)) ? await storage.names(path) : [];
      const hasOwnParts = names.some((name) => name.includes(tag));
      if (names.includes("_SUCCESS") && (hasOwnParts || results.every(({ written }) => written === 0)))
        return;
      throw partsRemoved();
    }

    await storage.makeFolder(committing);
    await this.acceptAttempts(job, results, path);
    // A job that an earlier release began to commit has its parts in the marker's folder.
    for (const folder of isStaged ? [staging, committing] : [committing]) {
      for (const name of await this.visibleNames(folder)) {
        await storage.move(joinPath(folder, name), joinPath(path, name));
      }
    }

    if (overwrite) {
      const stale = (name: string) =>
        PART.test(name) || name.startsWith(STAGING) || name.startsWith(COMMITTING);
      for (const name of await storage.names(path)) {
        if (stale(name) && !name.includes(tag)) await storage.remove(joinPath(path, name));
      }
    }

    await this.fillIfEmpty(job, path);
    await (await storage.create(joinPath(path, "_SUCCESS"))).close();
    await storage.remove(staging);
    await storage.remove(committing);
  }

  async abort(job: Job): Promise<void> {
    const { path, created, overwrite } = job.state as State;
    const tag = tagOf(job.id);
    const committing = joinPath(path, COMMITTING + tag);

    if (await this.storage.describe(committing)) {
      // An overwrite may already have removed old parts, so its marker stays and keeps readers out.
      if (overwrite) return;
      for (const name of await this.visibleNames(path)) {
        if (name.includes(tag)) await this.storage.remove(joinPath(path, name));
      }
      await this.storage.remove(committing);
    }

    await this.storage.remove(stagingOf(job));
    if (created) await this.storage.removeIfEmpty(path);
  }

  /** Moves the file of each accepted attempt into `folder`, under its part's name. */
  private async acceptAttempts(job: Job, results: readonly TaskResult[], folder: string): Promise<void> {
    const { storage } = this;
    const staging = stagingOf(job);

    for (const { state } of results) {
      if (!state) continue;
      const { file, part } = state as Attempt;
      const [from, to] = [joinPath(staging, file), joinPath(folder, part)];

      if (await storage.describe(from)) await storage.move(from, to);
      else if (!(await storage.describe(to)) && !(await storage.describe(joinPath(staging, part)))) {
        throw partsRemoved();
      }
    }
  }

  /** A folder without rows still gets one part, which holds the schema. */
  private async fillIfEmpty(job: Job, folder: string): Promise<void> {
    if ((await this.visibleNames(folder)).length > 0) return;

    const create = () => this.storage.create(joinPath(folder, this.partName(job, { id: "0" })));
    await (await this.layout.writer(decodeSchema((job.state as State).schema), create)).close();
  }

  private async visibleNames(folder: string): Promise<string[]> {
    return (await this.storage.names(folder)).filter((name) => !isHidden(name));
  }

  /** Parts sort as the ids of their tasks do. */
  private partName(job: Job, { id, offset }: Task): string {
    const task = /^(0|[1-9]\d{0,11})$/.test(id)
      ? id.padStart(5, "0")
      : `${id.slice(0, 80).replace(/[^\w-]/g, "_")}-${tagOf(id)}`;
    return `part-${task}-${tagOf(job.id)}${offset ? `_${offset}` : ""}${this.layout.extension}`;
  }
}

function stagingOf(job: Job): string {
  return joinPath((job.state as State).path, STAGING + tagOf(job.id));
}

function partsRemoved(): VecferryError {
  return new VecferryError("not_found", "the job's finished parts were removed; run it again from the start");
}
