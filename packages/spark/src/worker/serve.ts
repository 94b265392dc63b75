import { once } from "node:events";
import type { Writable } from "node:stream";
import { parseJson, stringifyJson, toJson, toPlain, VecferryError } from "@vecferry/core";
import type { Channel, Command, Requests } from "./protocol.ts";

/** Each is loaded when it is asked for, because a worker starts for every task. */
const COMMANDS: { [Name in keyof Requests]: () => Promise<Command<Name>> } = {
  plan: async () => (await import("./reading.ts")).plan,
  read: async () => (await import("./reading.ts")).read,
  begin: async () => (await import("./writing.ts")).begin,
  write: async () => (await import("./writing.ts")).write,
  commit: async () => (await import("./writing.ts")).commit,
  abort: async () => (await import("./writing.ts")).abort,
  copy_split: async () => (await import("./copy-split.ts")).copySplit,
  read_config: async () => (await import("./fuse-calls.ts")).readConfig,
  write_config: async () => (await import("./fuse-calls.ts")).writeConfig,
  write_points: async () => (await import("./fuse-calls.ts")).writePoints,
  sql: async () => (await import("./clickhouse-calls.ts")).sql,
  tables: async () => (await import("./clickhouse-calls.ts")).tables,
};

const NEWLINE = 10;

/** Answers one request. The last line has a `result` or an `error`; output without either was cut short. */
export async function serve(
  stdin: AsyncIterable<Uint8Array>,
  stdout: Writable,
  signal: AbortSignal,
): Promise<void> {
  const post = (message: object) => stdout.write(`${stringifyJson(toJson(message))}\n`);

  const send: Channel["send"] = async (message, bytes = []) => {
    post(message);
    for (const chunk of bytes) stdout.write(chunk);
    if (stdout.writableNeedDrain) await once(stdout, "drain", { signal });
  };

  try {
    const { line, input } = await splitFirstLine(stdin);
    const request = toPlain(parseRequest(line)) as { command: keyof Requests };
    if (!Object.hasOwn(COMMANDS, request.command)) throw mismatch();

    const command = await COMMANDS[request.command]();
    const result = await command(request as never, {
      input,
      signal,
      send,
      warn: (warning) => post({ warning }),
    });
    post({ result: result ?? null });
  } catch (cause) {
    const { code, message } = VecferryError.from(cause);
    post({ error: { code, message } });
  }
}

function parseRequest(line: string) {
  try {
    return parseJson(line) ?? {};
  } catch {
    // The parser's message would quote the request, which may hold a secret.
    throw mismatch();
  }
}

function mismatch(): VecferryError {
  return new VecferryError(
    "unsupported",
    "The worker does not know this request; install the same vecferry-spark on the driver and the executors.",
  );
}

async function splitFirstLine(stdin: AsyncIterable<Uint8Array>) {
  const chunks = stdin[Symbol.asyncIterator]();
  const head: Uint8Array[] = [];

  async function* rest(first: Uint8Array) {
    yield first;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }

  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    const end = next.value.indexOf(NEWLINE);
    head.push(end < 0 ? next.value : next.value.subarray(0, end));
    if (end >= 0) return { line: Buffer.concat(head).toString(), input: rest(next.value.subarray(end + 1)) };
  }
  throw new VecferryError("corrupt_input", "The worker's input ended before its request did.");
}
