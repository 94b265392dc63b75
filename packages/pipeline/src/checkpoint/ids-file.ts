import * as fs from "node:fs";
import { createInterface } from "node:readline";
import { optionError, type PackedIds, workFileError } from "@vecferry/core";

import { fileStart } from "../file-start.ts";

const HEADER = '{"vecferry_ids":1}\n';

/**
 * The ids that a job has stored, kept beside its checkpoint until the job commits, so that a resumed run can count
 * merged rows over all runs. After the header, each line is the index of a split and some of its ids.
 */
export class IdsFile {
  readonly path: string;
  /** Writes are synchronous, so that this and the counts in a checkpoint always describe the same moment. */
  bytes = 0;
  private file: number | undefined;

  constructor(checkpoint: string) {
    this.path = `${checkpoint}.ids`;
  }

  /** Gives the ids in the first `bytes`, and goes on from there. Returns false if the file no longer has them. */
  async replay(bytes: number, visit: (split: number, ids: PackedIds) => void): Promise<boolean> {
    if (bytes === 0) return true;
    if (this.size() < bytes || !this.isOurs()) return false;

    const input = fs.createReadStream(this.path, { start: HEADER.length, end: bytes - 1 });
    try {
      for await (const line of createInterface(input)) visit(...(JSON.parse(line) as [number, PackedIds]));
    } catch {
      return false;
    } finally {
      input.destroy();
    }
    this.bytes = bytes;
    return true;
  }

  add(split: number, ids: PackedIds): void {
    const text = Buffer.from(`${this.bytes === 0 ? HEADER : ""}${JSON.stringify([split, ids])}\n`);
    try {
      fs.writeFileSync(this.open(), text);
    } catch (error) {
      throw workFileError(error, "write", `the checkpoint's list of ids ${this.path}`);
    }
    this.bytes += text.length;
  }

  close(): void {
    if (this.file !== undefined) fs.closeSync(this.file);
    this.file = undefined;
  }

  remove(): void {
    this.close();
    if (this.isOurs()) fs.rmSync(this.path, { force: true });
  }

  private open(): number {
    if (this.file !== undefined) return this.file;
    if (!this.isOurs()) {
      throw optionError(
        `${this.path} exists and is not a list of ids, so it is left alone. Rename the checkpoint.`,
      );
    }

    this.file = fs.openSync(this.path, "a");
    fs.ftruncateSync(this.file, this.bytes);
    return this.file;
  }

  private size(): number {
    return fs.statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }

  private isOurs(): boolean {
    return this.size() === 0 || HEADER.startsWith(fileStart(this.path, HEADER.length));
  }
}
