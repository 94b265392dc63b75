import { appendFileSync, createReadStream, rmSync } from "node:fs";
import { fileError } from "./file-error.ts";

/** A row under its key. `order` is its number on its side, and `split` the index of the split that gave it. */
export interface Entry {
  key: string;
  order: number;
  split: number;
  row: Buffer;
}

const FANOUT = 64;
const HEADER = 20;

function hash(key: string, seed: number): number {
  let state = 0x811c9dc5 ^ Math.imul(seed + 1, 0x9e3779b1);
  for (let at = 0; at < key.length; at++) state = Math.imul(state ^ key.charCodeAt(at), 0x01000193);
  state = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  return (state ^ (state >>> 13)) >>> 0;
}

/** The entries whose keys share a hash: the earlier ones in a file, the rest in memory. */
export class Partition {
  bytes = 0;
  private held: Buffer[] = [];
  private onDisk = false;

  constructor(private readonly path: () => string) {}

  add(frame: Buffer): void {
    this.held.push(frame);
    this.bytes += frame.length;
  }

  flush(): void {
    if (this.held.length === 0) return;
    try {
      appendFileSync(this.path(), Buffer.concat(this.held));
    } catch (error) {
      throw fileError(error, "keep the rows being verified in the temporary folder, which TMPDIR names");
    }
    this.held = [];
    this.onDisk = true;
  }

  /** Gives the entries once, in the order they came, and frees them. */
  async drain(visit: (entry: Entry) => void): Promise<void> {
    if (this.onDisk) {
      let rest: Buffer = Buffer.alloc(0);
      for await (const chunk of createReadStream(this.path(), { highWaterMark: 1 << 20 })) {
        rest = readFrames(Buffer.concat([rest, chunk]), visit);
      }
      rmSync(this.path());
    }
    for (const frame of this.held.splice(0)) readFrames(frame, visit);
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
      split: bytes.readUInt32LE(at + 8),
      order: bytes.readDoubleLE(at + 12),
      row: bytes.subarray(rowAt, end),
    });
    at = end;
  }
  return bytes.subarray(at);
}

/** Sorts entries into partitions by key, and moves them to disk whenever they outgrow `memory` bytes. */
export class Spill {
  readonly partitions: Partition[];
  private held = 0;

  constructor(
    /** The stem of the files' paths. It is not called until one is needed. */
    stem: () => string,
    private readonly memory: number,
    private readonly seed: number,
  ) {
    this.partitions = Array.from({ length: FANOUT }, (_, index) => new Partition(() => `${stem()}-${index}`));
  }

  add({ key, order, split, row }: Entry): void {
    const keyBytes = Buffer.byteLength(key);
    const frame = Buffer.allocUnsafe(HEADER + keyBytes + row.length);
    frame.writeUInt32LE(keyBytes, 0);
    frame.writeUInt32LE(row.length, 4);
    frame.writeUInt32LE(split, 8);
    frame.writeDoubleLE(order, 12);
    frame.write(key, HEADER);
    row.copy(frame, HEADER + keyBytes);
    this.partitions[hash(key, this.seed) % FANOUT]?.add(frame);

    // A Buffer costs about 100 bytes besides its content.
    this.held += frame.length + 100;
    if (this.held < this.memory) return;
    for (const partition of this.partitions) partition.flush();
    this.held = 0;
  }
}
