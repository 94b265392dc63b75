import { createHash } from "node:crypto";
import type { Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { type Job, type Sink, systemCode, type WriteMode } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { FormatName } from "../format-name.ts";
import type { FileWriter } from "./file-writer.ts";
import type { Output } from "./output.ts";

/** How the files of a job are written. */
export interface Layout {
  format: FormatName;
  gzip: boolean;
  writer(schema: Schema, openOutput: () => Promise<Output>): Promise<FileWriter>;
}

/** One kind of place to write to. */
export interface Target extends Pick<Sink, "open" | "commit" | "abort"> {
  begin(schema: Schema, mode: WriteMode, id: string): Promise<Job>;
}

export async function statIfExists(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** A piece of a file name for any id. */
export function tagOf(id: string): string {
  return createHash("sha256").update(id).digest("hex").slice(0, 12);
}
