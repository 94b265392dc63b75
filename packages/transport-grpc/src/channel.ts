// Unary gRPC on node:http2. The official clients copy and frame a message more than once, and cost twice the CPU.
import { type ClientHttp2Session, connect, constants } from "node:http2";
import { abortedError, LIMITS, throwIfAborted } from "@vecferry/core";
import {
  answerTooLarge,
  type ConnectionSettings,
  malformedAnswer,
  resolveSettings,
  timeoutError,
} from "@vecferry/core/qdrant";
import { socketError, statusError } from "./errors.ts";

export interface CallOptions {
  signal?: AbortSignal;
  /** The largest answer to accept. */
  maxBytes?: number;
}

export interface Channel {
  readonly address: string;
  /** One attempt at a method such as `qdrant.Points/Upsert`, with a message given in pieces. */
  call(method: string, message: readonly Uint8Array[], options?: CallOptions): Promise<Buffer>;
  close(): void;
}

/** Wide windows keep a distant server sending; large frames mean fewer events for one answer. */
const WINDOW_BYTES = 64 * 1024 * 1024;
const FRAME_BYTES = 4 * 1024 * 1024;
/** A message's prefix: a compression flag and a 32-bit length. */
const PREFIX_BYTES = 5;

export function createChannel(settings: ConnectionSettings): Channel {
  const { address, prefix, headers, secrets } = resolveSettings(settings);
  const peer = { name: `Qdrant at ${address}`, reached: false };
  const sessions = new Set<ClientHttp2Session>();
  let current: ClientHttp2Session | undefined;

  function openSession(): ClientHttp2Session {
    if (current && !current.closed && !current.destroyed) return current;

    const session = connect(settings.url.origin, {
      ca: settings.caCert,
      maxSessionMemory: 4096,
      settings: { enablePush: false, initialWindowSize: WINDOW_BYTES, maxFrameSize: FRAME_BYTES },
    });
    session.once("connect", () => session.destroyed || session.setLocalWindowSize(WINDOW_BYTES));
    session.once("close", () => sessions.delete(session));
    // Each call reports the failure through its own stream.
    session.on("error", () => {});

    sessions.add(session);
    current = session;
    return session;
  }

  function call(
    method: string,
    message: readonly Uint8Array[],
    { signal, maxBytes = LIMITS.blockBytes }: CallOptions = {},
  ): Promise<Buffer> {
    return new Promise<Buffer>((resolve, reject) => {
      throwIfAborted(signal);
      const session = openSession();
      const stream = session.request({
        ...headers,
        ":method": "POST",
        ":path": `${prefix}/${method}`,
        "content-type": "application/grpc",
        te: "trailers",
      });
      const chunks: Buffer[] = [];
      let received = 0;
      let metadata: NodeJS.Dict<string | string[] | number> = {};

      const settle = (finish: () => void) => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", onAbort);
        finish();
        if (!stream.closed) stream.close(constants.NGHTTP2_CANCEL);
      };
      const fail = (error: unknown) => settle(() => reject(error));
      const onAbort = () => fail(abortedError(signal as AbortSignal));
      signal?.addEventListener("abort", onAbort);

      const timer = setTimeout(() => {
        // The connection may be dead without a word, so the next attempt gets a new one.
        if (current === session) current = undefined;
        fail(timeoutError(address, settings.timeout));
        session.close();
      }, settings.timeout * 1000);

      const onMetadata = (fields: typeof metadata) => {
        peer.reached = true;
        metadata = { ...metadata, ...fields };
        const error = statusError(address, secrets, metadata);
        if (error) fail(error);
      };
      stream.on("response", onMetadata);
      stream.on("trailers", onMetadata);
      stream.on("error", fail);

      stream.on("data", (chunk: Buffer) => {
        received += chunk.length;
        if (received > maxBytes) fail(answerTooLarge(address, maxBytes));
        else chunks.push(chunk);
      });

      stream.on("close", () => {
        const body = Buffer.concat(chunks);
        const whole =
          body.length >= PREFIX_BYTES && body[0] === 0 && body.readUInt32BE(1) === body.length - PREFIX_BYTES;
        if (whole && metadata["grpc-status"] !== undefined)
          settle(() => resolve(body.subarray(PREFIX_BYTES)));
        else fail(malformedAnswer(address, "the call ended before its message and status"));
      });

      const head = Buffer.alloc(PREFIX_BYTES);
      head.writeUInt32BE(
        message.reduce((length, piece) => length + piece.length, 0),
        1,
      );
      stream.cork();
      for (const piece of [head, ...message]) stream.write(piece);
      stream.end();
    }).catch((error: unknown) => {
      throw socketError(error, peer);
    });
  }

  return {
    address,
    call,
    close() {
      for (const session of sessions) session.destroy();
      current = undefined;
    },
  };
}
