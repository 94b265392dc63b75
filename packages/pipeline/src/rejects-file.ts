import * as fs from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { createInterface } from "node:readline";
import {
  optionError,
  parseJson,
  type Reject,
  type Row,
  stringifyJson,
  toJson,
  type Value,
  workFileError,
} from "@vecferry/core";
import { fileStart } from "./file-start.ts";
import { namesFile } from "./names-file.ts";

/** A row that a copy has set aside. */
export interface RejectedRow {
  /** Its number in the source, or in its split if there are several, counted from 1. */
  position: number;
  split?: string;
  /** Where a person finds it, such as `films.csv line 12`. */
  location?: string;
  column?: string;
  reason: string;
  /** The row, or its text when it could not be parsed. */
  row: Row | string;
  /** What the source needs to read that text again once it is mended, such as a CSV file's header. */
  layout?: Reject["layout"];
}

const FORMAT = { vecferry_reject: 1 };

/** Without bigint, the stat of a pipe makes Node's next import stop following symbolic links. */
const STAT = { bigint: true, throwIfNoEntry: false } as const;

/**
 * The path to write rejects to: the one asked for, or a sibling if the job reads that file, as it does when
 * mended rejects are loaded with the same flags. `inputs` is anything that names the files being read.
 */
export function rejectsPath(asked: string, inputs: unknown): string {
  const found = fs.statSync(asked, STAT);
  if (found?.isDirectory()) throw optionError(`The rejects file ${asked} is a folder; name a file.`);
  if (!found?.isFile() || found.size === 0n) return asked;

  if (!fileStart(asked, 4096).includes('"vecferry_reject"')) {
    throw optionError(`${asked} exists and is not a rejects file, so it is left alone. Choose another name.`);
  }
  if (!namesFile(inputs, asked)) return asked;

  const extension = extname(asked);
  return rejectsPath(`${asked.slice(0, asked.length - extension.length)}.again${extension}`, inputs);
}

/**
 * Writes are synchronous, so that `bytes` and the counts in a checkpoint always describe the same moment.
 * @internal
 */
export class RejectsFile {
  bytes = 0;
  private file: number | undefined;

  /** An earlier file stays as it is until the first `add` or `touch`. */
  constructor(readonly path: string) {
    this.guard(() => {
      fs.mkdirSync(dirname(path), { recursive: true });
      fs.accessSync(fs.existsSync(path) ? path : dirname(path), fs.constants.W_OK);
    });
  }

  /**
   * Goes back to the `bytes` that a checkpoint vouches for, and keeps only the lines of splits that pass `keep`.
   * Returns false if the file no longer has them.
   */
  async rewind(bytes: number, keep?: (split: string | undefined) => boolean): Promise<boolean> {
    const size = Number(fs.statSync(this.path, STAT)?.size ?? 0);
    this.bytes = Math.min(bytes, size);
    if (keep && this.bytes > 0) await this.filter(keep);
    return keep !== undefined || size >= bytes;
  }

  add(reject: RejectedRow): void {
    const line = Buffer.from(`${stringifyReject(reject)}\n`);
    this.guard(() => fs.writeFileSync(this.open(), line));
    this.bytes += line.length;
  }

  /** Makes the file hold this job's rejects and no others, even if there are none. */
  touch(): void {
    this.guard(() => this.open());
  }

  sync(): void {
    const { file } = this;
    if (file !== undefined && fs.fstatSync(file, STAT).isFile()) this.guard(() => fs.fsyncSync(file));
  }

  close(): void {
    if (this.file !== undefined) fs.closeSync(this.file);
    this.file = undefined;
  }

  private open(): number {
    if (this.file === undefined) {
      this.file = fs.openSync(this.path, "a");
      if (fs.fstatSync(this.file, STAT).isFile()) fs.ftruncateSync(this.file, this.bytes);
    }
    return this.file;
  }

  private async filter(keep: (split: string | undefined) => boolean): Promise<void> {
    const temporary = resolve(dirname(this.path), `.${basename(this.path)}.tmp`);
    const lines = createInterface(fs.createReadStream(this.path, { end: this.bytes - 1 }));

    async function* kept() {
      for await (const line of lines) {
        const { split } = parseJson(line, { nonFinite: true }) as { split?: string };
        if (keep(split)) yield `${line}\n`;
      }
    }

    try {
      await fs.promises.writeFile(temporary, kept());
      fs.renameSync(temporary, this.path);
      this.bytes = Number(fs.statSync(this.path, STAT)?.size);
    } catch (error) {
      throw workFileError(error, "write", `the rejects file ${this.path}`);
    }
  }

  private guard(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      throw workFileError(error, "write", `the rejects file ${this.path}`);
    }
  }
}

/** @internal */
export function stringifyReject({ row, ...facts }: RejectedRow): string {
  return stringifyJson({ ...FORMAT, ...facts, row: printable(row) } as Row, { nonFinite: true });
}

/** A transform's row may hold what JSON cannot, such as a Date or a function; that may be why it is here. */
function printable(row: Row | string): Value {
  if (typeof row === "string") return row;

  return Object.fromEntries(
    Object.entries<unknown>(row).map(([key, value]) => {
      if (value instanceof Float32Array || value === undefined) return [key, value];
      try {
        return [key, toJson(value)];
      } catch {
        return [key, typeof value === "function" ? String(value) : value];
      }
    }),
  ) as Row;
}
