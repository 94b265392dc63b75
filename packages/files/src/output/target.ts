import { createHash } from "node:crypto";
import type { Job, Sink, TaskResult, WriteMode } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { FormatName } from "../format-name.ts";
import type { FileWriter } from "./file-writer.ts";
import type { Output } from "./output.ts";

/** How the files of a job are written. */
export interface Layout {
  format: FormatName;
  /** How the name of a part ends, such as `.jsonl.gz`. */
  extension: string;
  writer(schema: Schema, openOutput: () => Promise<Output>): Promise<FileWriter>;
}

export interface TargetJob {
  id: string;
  mode: WriteMode;
  distributed: boolean;
  signal?: AbortSignal;
}

/** A temporary file with the name that it will get, or a folder of parts. */
export type StagedLocation = { path: string; name?: string };

/** One kind of place to write to. */
export interface Target extends Pick<Sink, "open" | "commit" | "abort"> {
  begin(schema: Schema, job: TargetJob): Promise<Job>;
  /** Whether the commit of an overwrite would replace a file. */
  hasOldFiles(job: Job, signal?: AbortSignal): Promise<boolean>;
  stage(job: Job, results: readonly TaskResult[]): Promise<StagedLocation | undefined>;
}

/** A piece of a file name for any id. */
export function tagOf(id: string): string {
  return createHash("sha256").update(id).digest("hex").slice(0, 12);
}
