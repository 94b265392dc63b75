import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { untilAborted, VecferryError } from "@vecferry/core";
import { onFile } from "../errors.ts";
import { HEAD_BYTES, type InputFile } from "./input-file.ts";
import { chunksOf, randomAccess } from "./random-access.ts";
import { packingOf, unpack } from "./unpack.ts";

type Stream = AsyncIterable<Uint8Array | string>;

/** A spool has no name on disk, so it is gone when its handle is closed or the process ends. */
const spools = new FinalizationRegistry<FileHandle>((handle) => void handle.close().catch(() => {}));

/** Standard input or a named pipe, which can be read only once unless it is first spooled to disk. */
export class PipedFile implements InputFile {
  /** Stops a wait for input that may never come. */
  signal: AbortSignal | undefined;

  private stream: Stream | undefined;
  private started: Promise<Peeked> | undefined;
  private spool: Promise<{ handle: FileHandle; size: number }> | undefined;
  private consumed = false;

  constructor(
    readonly name: string,
    private readonly openStream: () => Stream,
    /** With `keepAlways` every pass reads the spool, so the input can be read any number of times. */
    private readonly options: { keepAlways?: boolean } = {},
  ) {}

  get isLive(): boolean {
    return !this.spool && !this.options.keepAlways;
  }

  async head(): Promise<Buffer> {
    return (await this.start()).head;
  }

  async seekableSize(): Promise<undefined> {
    return undefined;
  }

  async keep(): Promise<void> {
    this.spool ??= this.writeSpool();
    await this.spool;
  }

  async *chunks(): AsyncGenerator<Buffer> {
    yield* this.isLive ? this.consume() : chunksOf(await this.open(), 0);
  }

  async open() {
    this.spool ??= this.writeSpool();
    const { handle, size } = await this.spool;
    return randomAccess(handle, size, async () => {});
  }

  /** Lets go of the stream, which would otherwise keep the process alive. */
  release(): void {
    if (this.stream instanceof Readable) this.stream.destroy();
  }

  private start(): Promise<Peeked> {
    this.started ??= peek(this.pull(), 4).then(({ head, all }) => {
      const packing = packingOf(head);
      return peek(packing ? unpack(packing, all) : all, HEAD_BYTES);
    });
    return this.started;
  }

  private async *consume(): AsyncGenerator<Buffer> {
    if (this.consumed)
      throw new VecferryError("unsupported", "a pipe can be read only once; save it to a file first");
    this.consumed = true;
    try {
      yield* (await this.start()).all;
    } finally {
      this.release();
    }
  }

  private async *pull(): AsyncGenerator<Buffer> {
    this.stream = this.openStream();
    const chunks = this.stream[Symbol.asyncIterator]();

    for (;;) {
      const { done, value } = await untilAborted(chunks.next(), this.signal);
      if (done) return;
      yield typeof value === "string"
        ? Buffer.from(value)
        : Buffer.from(value.buffer, value.byteOffset, value.length);
    }
  }

  private async writeSpool() {
    const path = join(tmpdir(), `vecferry-${randomUUID()}`);
    const onSpool = <T>(step: () => Promise<T>) =>
      onFile("write", `a copy of ${this.name} in ${tmpdir()}`, step);
    const handle = await onSpool(() => open(path, "wx+", 0o600));
    spools.register(this, handle);
    await unlink(path);

    let size = 0;
    for await (const chunk of this.consume()) {
      await onSpool(() => handle.appendFile(chunk));
      size += chunk.length;
    }
    return { handle, size };
  }
}

interface Peeked {
  head: Buffer;
  /** The head, then the rest. */
  all: AsyncGenerator<Buffer>;
}

async function peek(chunks: AsyncGenerator<Buffer>, length: number): Promise<Peeked> {
  const first: Buffer[] = [];
  for (let size = 0; size < length; ) {
    const next = await chunks.next();
    if (next.done) break;
    first.push(next.value);
    size += next.value.length;
  }

  const head = Buffer.concat(first);
  async function* all() {
    yield head;
    yield* chunks;
  }
  return { head, all: all() };
}
