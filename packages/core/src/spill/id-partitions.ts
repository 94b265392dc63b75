import { appendFileSync, closeSync, openSync, readSync, rmSync } from "node:fs";
import { HASH, mix, recordSize } from "../balance/id-record.ts";
import { workFileError } from "../file-error.ts";

const PARTITIONS = 64;
/** All the buffers together take 4 MiB. */
const BUFFER_WORDS = 16 * 1024;
const TEMPORARY_FOLDER = "the temporary folder, which TMPDIR names";

/** The records whose hashes fall together: the earlier ones in a file, the rest in a buffer. */
export class IdPartition {
  records = 0;
  private buffer = new Int32Array(0);
  private used = 0;
  /** The number of words in each piece of the file. */
  private readonly pieces: number[] = [];

  constructor(private readonly path: () => string) {}

  add(words: Int32Array, at: number): void {
    const size = recordSize(words, at);
    if (this.used + size > this.buffer.length) {
      this.flush();
      if (size > this.buffer.length) this.buffer = new Int32Array(Math.max(size, BUFFER_WORDS));
    }

    const { buffer, used } = this;
    for (let offset = 0; offset < size; offset++) buffer[used + offset] = words[at + offset] as number;
    this.used += size;
    this.records++;
  }

  /** Gives the records once, in pieces that are each valid until the next, and frees them. */
  *drain(): Generator<Int32Array> {
    const { buffer, pieces } = this;
    this.buffer = new Int32Array(0);
    yield buffer.subarray(0, this.used);
    if (pieces.length === 0) return;

    let file: number | undefined;
    try {
      file = openSync(this.path(), "r");
      for (const size of pieces) {
        if (readSync(file, buffer, 0, size * 4, null) < size * 4) throw new Error("a file was cut short");
        yield buffer.subarray(0, size);
      }
      rmSync(this.path());
    } catch (error) {
      throw workFileError(error, "read", `from ${TEMPORARY_FOLDER}`);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  private flush(): void {
    if (this.used === 0) return;
    try {
      appendFileSync(this.path(), new Uint8Array(this.buffer.buffer, 0, this.used * 4));
    } catch (error) {
      throw workFileError(error, "write", `to ${TEMPORARY_FOLDER}`);
    }
    this.pieces.push(this.used);
    this.used = 0;
  }
}

/** Sorts id records into partitions, so that equal ids meet in one that is small enough to count in memory. */
export class IdPartitions {
  readonly partitions: IdPartition[];

  constructor(
    /** The stem of the files' paths. It is not called until one is needed. */
    stem: () => string,
    /** Partitions of a later round divide the records of an earlier one in another way. */
    readonly round: number,
  ) {
    this.partitions = Array.from(
      { length: PARTITIONS },
      (_, index) => new IdPartition(() => `${stem()}-${index}`),
    );
  }

  add(words: Int32Array, at = 0): void {
    const index = (mix(words[at + HASH] as number, this.round) >>> 0) % PARTITIONS;
    (this.partitions[index] as IdPartition).add(words, at);
  }
}
