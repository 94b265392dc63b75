import { randomUUID } from "node:crypto";
import { mkdir, readdir, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import {
  decodeSchema,
  encodeSchema,
  type Job,
  type Task,
  type TaskWriter,
  VecferryError,
  type WriteMode,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { formatOfPath } from "../format-name.ts";
import { COMMITTING, isHidden } from "../input/list-files.ts";
import { fileOutput, streamOutput } from "./output.ts";
import { type Layout, statIfExists, type Target, tagOf } from "./target.ts";

type State = { path: string; schema: string; overwrite: boolean; created: boolean };

const STAGING = "_staging-";
const PART = /^\.?part-/;

/**
 * A folder with one part for each task, as Spark writes it. Parts wait in a hidden folder until the job commits,
 * so a job that is resumed keeps its finished parts, and a task that runs again replaces its own.
 */
export class PartFolder implements Target {
  constructor(
    private readonly path: string,
    private readonly layout: Layout,
  ) {}

  async begin(schema: Schema, mode: WriteMode, id: string): Promise<Job> {
    const { path, layout } = this;
    const existing = await statIfExists(path);
    if (existing && !existing.isDirectory())
      throw new VecferryError("already_exists", "it is a file, not a folder");

    const entries = existing ? (await readdir(path)).filter((name) => !isHidden(name)) : [];
    const state: State = {
      path,
      schema: encodeSchema(schema),
      overwrite: mode === "overwrite",
      created: !existing,
    };
    const job: Job = { id, guarantee: "atomic", skip: false, resumable: true, sequential: false, state };
    if (entries.length > 0 && mode === "ignore") return { ...job, skip: true };
    this.refuseClash(entries, mode);

    // Refuses a schema that the format cannot store.
    await layout.writer(schema, async () => streamOutput(new PassThrough()));
    await mkdir(stagingOf(job), { recursive: true });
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
    if (!(await statIfExists(staging))) {
      throw new VecferryError(
        "not_found",
        `the job's folder ${staging} is missing: it was removed, or this machine does not share it`,
      );
    }

    const temporary = join(staging, `.${randomUUID()}.tmp`);
    const schema = decodeSchema((job.state as State).schema);
    const writer = await this.layout.writer(schema, () => fileOutput(temporary, true));
    const part = join(staging, this.partName(job, task));
    let [handled, written] = [task.offset ?? 0, 0];

    const abort = async () => {
      await writer.discard();
      await rm(temporary, { force: true }).catch(() => {});
    };

    return {
      abort,
      async write(batch) {
        written += await writer.write(batch, handled, task);
        handled += batch.numRows;
      },
      async commit() {
        await writer.close();
        await (written > 0 ? rename(temporary, part) : rm(temporary));
        task.onConfirmed?.({ handled, written });
        return { written };
      },
    };
  }

  /** Each step can be repeated, and readers refuse the folder until the last is done. */
  async commit(job: Job): Promise<void> {
    const { path, overwrite, schema } = job.state as State;
    const tag = tagOf(job.id);
    const committing = join(path, COMMITTING + tag);

    if (await statIfExists(stagingOf(job))) await rename(stagingOf(job), committing);
    else if (!(await statIfExists(committing))) {
      if (await statIfExists(join(path, "_SUCCESS"))) return;
      throw new VecferryError(
        "not_found",
        "the job's finished parts were removed; run it again from the start",
      );
    }

    for (const name of await readdir(committing)) {
      if (!isHidden(name)) await rename(join(committing, name), join(path, name));
    }

    if (overwrite) {
      const stale = (name: string) =>
        PART.test(name) || name.startsWith(STAGING) || name.startsWith(COMMITTING);
      for (const name of await readdir(path)) {
        if (stale(name) && !name.includes(tag)) await rm(join(path, name), { recursive: true });
      }
    }

    if (!(await readdir(path)).some((name) => !isHidden(name))) {
      const empty = join(committing, ".empty");
      await (await this.layout.writer(decodeSchema(schema), () => fileOutput(empty, true))).close();
      await rename(empty, join(path, this.partName(job, { id: "0" })));
    }

    await writeFile(join(path, "_SUCCESS"), "");
    await rm(committing, { recursive: true });
  }

  async abort(job: Job): Promise<void> {
    const { path, created } = job.state as State;
    await rm(stagingOf(job), { recursive: true, force: true, maxRetries: 3 });
    if (created) await rmdir(path).catch(() => {});
  }

  /** Parts sort as the ids of their tasks do. */
  private partName(job: Job, { id, offset }: Task): string {
    const task = /^(0|[1-9]\d{0,11})$/.test(id)
      ? id.padStart(5, "0")
      : `${id.slice(0, 80).replace(/[^\w-]/g, "_")}-${tagOf(id)}`;
    const { format, gzip } = this.layout;
    return `part-${task}-${tagOf(job.id)}${offset ? `_${offset}` : ""}.${format}${gzip ? ".gz" : ""}`;
  }
}

function stagingOf(job: Job): string {
  return join((job.state as State).path, STAGING + tagOf(job.id));
}
