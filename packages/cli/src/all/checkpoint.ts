import { createHash, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { optionError, systemCode, VecferryError, workFileError } from "@vecferry/core";
import { z } from "zod";
import { fileStem } from "./file-names.ts";

const VERSION = 1;
const KEY = "vecferry_all_checkpoint";

const count = z.number().int().nonnegative();

const recordSchema = z.object({
  /** A digest of the two sides, and of the flags that decide what is written. */
  identity: z.string(),
  jobId: z.string(),
  /** The id of the backup that the target's folder held when the job began. */
  earlierBackup: z.string().optional(),
  finished: z.array(
    z.object({
      name: z.string(),
      written: count,
      rejected: count,
      merged: count,
      rejects: z.string().optional(),
      /** The collection's file, if the target is a folder. */
      file: z.string().optional(),
      finishedAt: z.string(),
    }),
  ),
});

type JobRecord = z.output<typeof recordSchema>;
export type FinishedCollection = JobRecord["finished"][number];

/**
 * The progress of `copy --all`. Its file lists the finished collections, and the folder `FILE.parts` holds an ordinary
 * checkpoint for each collection that has begun. Without a path it lasts as long as the process.
 */
export class AllCheckpoint {
  private constructor(
    readonly path: string | undefined,
    readonly record: JobRecord,
  ) {}

  static async open(
    path: string | undefined,
    job: unknown,
    earlierBackup: string | undefined,
  ): Promise<AllCheckpoint> {
    const identity = createHash("sha256").update(JSON.stringify(job)).digest("hex");
    const saved = path === undefined ? undefined : await readRecord(path);
    if (saved && saved.identity !== identity) {
      const message = `The checkpoint ${path} belongs to another job. Run that job with the sides and options that it had, or delete the checkpoint to start over.`;
      throw new VecferryError("mismatch", message);
    }
    if (saved && ![saved.earlierBackup, saved.jobId].includes(earlierBackup)) {
      const message = `The checkpoint ${path} cannot be resumed, because the folder's backup has changed since it was made. Delete the checkpoint to start over.`;
      throw new VecferryError("mismatch", message);
    }

    const checkpoint = new AllCheckpoint(
      path,
      saved ?? { identity, jobId: randomUUID(), earlierBackup, finished: [] },
    );
    if (!saved) await checkpoint.save();
    return checkpoint;
  }

  finished(collection: string): FinishedCollection | undefined {
    return this.record.finished.find(({ name }) => name === collection);
  }

  /** The checkpoint of one collection's job. The job's id keeps it apart from any that a deleted checkpoint left. */
  partOf(collection: string): string | undefined {
    return (
      this.path && join(`${this.path}.parts`, `${fileStem(collection)}.${this.record.jobId.slice(0, 8)}.json`)
    );
  }

  hasBegun(collection: string): boolean {
    return existsSync(this.partOf(collection) ?? "");
  }

  async finish(collection: FinishedCollection): Promise<void> {
    this.record.finished.push(collection);
    await this.save();

    const part = this.partOf(collection.name);
    if (part === undefined) return;
    await Promise.all([part, `${part}.ids`].map((file) => rm(file, { force: true })));
    // It stays while another collection is unfinished.
    await rmdir(`${this.path}.parts`).catch(() => {});
  }

  /** Replaces the file in one step, so that a crash leaves the old record or the new. */
  private async save(): Promise<void> {
    const { path, record } = this;
    if (path === undefined) return;

    try {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(`${path}.tmp`, `${JSON.stringify({ [KEY]: VERSION, ...record })}\n`, { flush: true });
      await rename(`${path}.tmp`, path);
    } catch (error) {
      throw workFileError(error, "write", `the checkpoint ${path}`);
    }
  }
}

/** It is undefined if there is no file, or only an empty one such as mktemp makes. */
async function readRecord(path: string): Promise<JobRecord | undefined> {
  const text = await readFile(path, "utf8").catch((error) => {
    if (systemCode(error) === "ENOENT") return "";
    throw workFileError(error, "read", `the checkpoint ${path}`);
  });
  if (text === "") return undefined;

  const version = new RegExp(`^\\s*{\\s*"${KEY}":\\s*(\\d+)`).exec(text)?.[1];
  if (version === undefined) {
    throw optionError(
      `${path} exists and is not a checkpoint of --all, so it is left alone. Choose another name.`,
    );
  }
  if (Number(version) > VERSION) {
    const message = `The checkpoint ${path} has version ${version}, and this vecferry reads up to ${VERSION}. Upgrade vecferry to resume it.`;
    throw new VecferryError("unsupported", message);
  }

  try {
    return recordSchema.parse(JSON.parse(text));
  } catch (cause) {
    const message = `The checkpoint ${path} is damaged. Delete it to start the job over.`;
    throw new VecferryError("corrupt_input", message, { cause });
  }
}
