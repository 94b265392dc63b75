import { once } from "node:events";
import { PassThrough, type Writable } from "node:stream";
import { NoticeLog, VecferryError } from "@vecferry/core";
import { version } from "../../package.json";
import { COMMANDS } from "./commands.ts";
import { InputReader } from "./input-reader.ts";
import { pack, unpack } from "./opaque.ts";
import type { Channel, Requests } from "./protocol.ts";

/** Pieces of input that may wait for a command. A pipe gives 64 KiB at a time, so these are 4 MiB. */
const WAITING_PIECES = 64;

interface FrontMessage {
  command?: keyof Requests;
  version?: string;
  bytes?: number;
  end?: true;
  cancel?: true;
}

export interface ServeOptions {
  /** Stops the request that is under way. */
  signal: AbortSignal;
  /** Is told when a request starts and when it has been answered. */
  onBusy?(busy: boolean): void;
}

/** Answers requests, as `protocol.ts` describes, until `stdin` ends. */
export async function serve(
  stdin: AsyncIterable<Uint8Array>,
  stdout: Writable,
  { signal, onBusy }: ServeOptions,
): Promise<void> {
  const reader = new InputReader(stdin);
  let current: Exchange | undefined;

  signal.addEventListener("abort", () => current?.cancel(), { once: true });
  stdout.write(`${pack({ hello: version })}\n`);

  for (let line = await reader.line(); line !== undefined; line = await reader.line()) {
    const message = parseMessage(line);

    if (message.cancel) {
      current?.cancel();
    } else if (message.end) {
      current?.endInput();
    } else if (message.bytes !== undefined) {
      for await (const piece of reader.bytes(message.bytes)) await current?.addInput(piece);
    } else {
      await current?.finish();
      current = new Exchange(message, stdout, onBusy);
    }
  }
  await current?.finish();
}

/** One request and its answer. */
class Exchange {
  private readonly controller = new AbortController();
  private readonly input = new PassThrough({ objectMode: true, highWaterMark: WAITING_PIECES / 2 });
  private readonly answered: Promise<void>;

  constructor(
    request: FrontMessage,
    private readonly stdout: Writable,
    onBusy: ServeOptions["onBusy"],
  ) {
    // A command that takes no input does not listen for its errors.
    this.input.on("error", () => {});
    onBusy?.(true);

    this.answered = this.answer(request).then((last) => {
      this.cancel();
      this.post(last);
      onBusy?.(false);
    });
  }

  /** Input that comes after the answer is dropped, since the front may not yet have seen that the request failed. */
  async addInput(piece: Uint8Array): Promise<void> {
    if (this.controller.signal.aborted || this.input.write(piece)) return;
    await once(this.input, "drain", { signal: this.controller.signal }).catch(() => {});
  }

  endInput(): void {
    if (!this.input.destroyed) this.input.end();
  }

  cancel(): void {
    this.controller.abort();
    this.input.destroy(new VecferryError("aborted", "The task was cancelled."));
  }

  /** Resolves once the request is answered. No further input will come for it. */
  finish(): Promise<void> {
    if (!this.input.writableEnded) {
      this.input.destroy(
        new VecferryError("corrupt_input", "The task's rows ended before their end marker."),
      );
    }
    return this.answered;
  }

  private async answer(request: FrontMessage): Promise<object> {
    const { signal } = this.controller;
    const log = new NoticeLog();

    const send: Channel["send"] = async (message, bytes = []) => {
      signal.throwIfAborted();
      this.stdout.cork();
      this.post(message);
      for (const chunk of bytes) this.stdout.write(chunk);
      this.stdout.uncork();
      if (this.stdout.writableNeedDrain) await once(this.stdout, "drain", { signal });
    };

    try {
      const command = await findCommand(request);
      const result = await command(request as never, {
        input: this.input,
        signal,
        send,
        onNotice: log.report,
      });
      return { result: result ?? null };
    } catch (cause) {
      const { code, message } = VecferryError.from(cause);
      return { error: { code, message } };
    } finally {
      for (const notice of log.notices()) this.post({ notice });
    }
  }

  private post(message: object): void {
    this.stdout.write(`${pack(message)}\n`);
  }
}

function parseMessage(line: string): FrontMessage {
  try {
    return unpack<FrontMessage | null>(line) ?? {};
  } catch {
    // The parser's message would quote the request, which may hold a secret.
    return {};
  }
}

function findCommand({ command, version: wanted = version }: FrontMessage) {
  if (wanted === version && command !== undefined && Object.hasOwn(COMMANDS, command))
    return COMMANDS[command]();

  const problem =
    wanted === version
      ? "The worker does not know this request"
      : `The driver has vecferry ${wanted}, and this worker has ${version}`;
  throw new VecferryError(
    "unsupported",
    `${problem}; install the same version on the driver and the executors.`,
  );
}
