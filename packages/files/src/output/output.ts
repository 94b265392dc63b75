import { once } from "node:events";
import { createWriteStream, fstatSync } from "node:fs";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { createGzip } from "node:zlib";

/** Takes bytes as fast as the disk or the pipe does. */
export interface Output {
  write(bytes: Uint8Array): Promise<void>;
  /** Resolves once the bytes are on the disk. */
  close(): Promise<void>;
  /** Stops without an error. */
  discard(): Promise<void>;
}

/** When it leads to a file, `process.stdout` takes a write that a full disk has cut short for a whole one. */
export function standardOutput(): Writable {
  // Without bigint, the stat of a pipe makes Node's next import stop following symbolic links.
  return fstatSync(1, { bigint: true }).isFile()
    ? createWriteStream("", { fd: 1, autoClose: false })
    : process.stdout;
}

/** An output into a stream that stays open. */
export function streamOutput(stream: Writable): Output {
  // Each write reports its own failure; without a listener the stream would also crash the process.
  const ignore = () => {};
  stream.on("error", ignore);

  return {
    write: (bytes) =>
      new Promise(
        (resolve, reject) =>
          void stream.write(bytes, (error) => (error ? reject(stream.errored ?? error) : resolve())),
      ),
    close: async () => void stream.off("error", ignore),
    discard: async () => {},
  };
}

/** `durable` asks for an fsync, which a pipe or a device refuses. */
export async function fileOutput(path: string, durable: boolean, mode?: number): Promise<Output> {
  const stream = createWriteStream(path, { flush: durable, mode });
  await once(stream, "ready");

  return {
    write: streamOutput(stream).write,
    close: () => finished(stream.end()),
    discard: () => finished(stream.destroy()).catch(() => {}),
  };
}

export function gzipOutput(output: Output): Output {
  const gzip = createGzip({ chunkSize: 256 * 1024 });
  const { write } = streamOutput(gzip);

  const drained = (async () => {
    for await (const chunk of gzip) await output.write(chunk);
  })();
  let interrupt: (error: unknown) => void = () => {};
  drained.catch((error) => interrupt(error));

  return {
    async write(bytes) {
      // A destroyed gzip stream never calls back, so the failure must interrupt the wait.
      if (gzip.destroyed) await drained;
      await new Promise<void>((resolve, reject) => {
        interrupt = reject;
        write(bytes).then(resolve, (error) => drained.then(() => reject(error), reject));
      });
    },
    async close() {
      gzip.end();
      await drained;
      await output.close();
    },
    async discard() {
      gzip.destroy();
      await output.discard();
    },
  };
}
