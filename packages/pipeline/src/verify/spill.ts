import { appendFileSync, createReadStream, rmSync } from "node:fs";
import { workFileError } from "@vecferry/core";

/** A row under its key. `order` is its number on its side. */
export interface Entry {
  key: string;
  order: number;
  row: Buffer;
}

const FANOUT = 64;
const HEADER = 16;

function hash(key: string, seed: number): number {
  let state = 0x811c9dc5 ^ Math.imul(seed + 1, 0x9e3779b1);
  for (let at = 0; at < key.length; at++) state = Math.imul(state ^ key.charCodeAt(at), 0x01000193);
  state = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  return (state ^ (state >>> 13)) >>> 0;
}

/** The entries whose keys share a hash: the earlier ones in a file, the rest in a buffer. */
export class Partition {
  bytes = 0;
  entries = 0;
  private buffer: Buffer = Buffer.alloc(0);
  private used = 0;

  constructor(
    private readonly path: () => string,
    private readonly capacity: number,
  ) {}

  add({ key, order, row }: Entry): void {
    const keyBytes = Buffer.byteLength(key);
    const size = HEADER + keyBytes + row.length;
    if (this.used + size > this.buffer.length) this.flush();
    if (size > this.buffer.length) this.buffer = Buffer.allocUnsafe(Math.max(size, this.capacity));

    const { buffer, used } = this;
    buffer.writeUInt32LE(keyBytes, used);
    buffer.writeUInt32LE(row.length, used + 4);
    buffer.writeDoubleLE(order, used + 8);
    buffer.write(key, used + HEADER);
    buffer.set(row, used + HEADER + keyBytes);
    this.used += size;
    this.bytes += size;
    this.entries++;

    // A row larger than the buffer should be goes straight to the file.
    if (size > this.capacity) {
      this.flush();
      this.buffer = Buffer.alloc(0);
    }
  }

  /** Gives the entries once, in the order they came, and frees them. */
  async drain(visit: (entry: Entry) => void): Promise<void> {
    if (this.bytes > this.used) {
      let pieces: Buffer[] = [];
      let missing = 0;
      for await (const chunk of createReadStream(this.path(), { highWaterMark: 1 << 20 })) {
        pieces.push(chunk);
        missing -= chunk.length;
        // A large row is joined once, when it is whole.
        if (missing > 0) continue;

        const rest = readFrames(Buffer.concat(pieces), visit);
        pieces = [rest];
        missing =
          rest.length < HEADER ? 0 : HEADER + rest.readUInt32LE(0) + rest.readUInt32LE(4) - rest.length;
      }
      rmSync(this.path());
    }

    readFrames(this.buffer.subarray(0, this.used), visit);
    this.buffer = Buffer.alloc(0);
  }

  private flush(): void {
    if (this.used === 0) return;
    try {
      appendFileSync(this.path(), this.buffer.subarray(0, this.used));
    } catch (error) {
      throw workFileError(error, "write", "to the temporary folder, which TMPDIR names");
    }
    this.used = 0;
  }
}

/** Returns the bytes after the last whole frame. */
function readFrames(bytes: Buffer, visit: (entry: Entry) => void): Buffer {
  let at = 0;
  while (at + HEADER <= bytes.length) {
    const rowAt = at + HEADER + bytes.readUInt32LE(at);
    const end = rowAt + bytes.readUInt32LE(at + 4);
    if (end > bytes.length) break;

    visit({
      key: bytes.toString("utf8", at + HEADER, rowAt),
      order: bytes.readDoubleLE(at + 8),
      row: bytes.subarray(rowAt, end),
    });
    at = end;
  }
  return bytes.subarray(at);
}

/** Sorts entries into partitions by key, which together hold about `memory` bytes. The rest goes to disk. */
export class Spill {
  readonly partitions: Partition[];

  constructor(
    /** The stem of the files' paths. It is not called until one is needed. */
    stem: () => string,
    memory: number,
    private readonly seed: number,
  ) {
    const partition = (index: number) =>
      new Partition(() => `${stem()}-${index}`, Math.ceil(memory / FANOUT));
    this.partitions = Array.from({ length: FANOUT }, (_, index) => partition(index));
  }

  add(entry: Entry): void {
    this.partitions[hash(entry.key, this.seed) % FANOUT]?.add(entry);
  }
}
