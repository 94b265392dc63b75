// Unary gRPC on node:http2. The official clients copy and frame a message more than once, and cost twice the CPU.

import { constants } from "node:http2";
import { abortedError, LIMITS, throwIfAborted } from "@vecferry/core";
import {
  answerTooLarge,
  type ConnectionSettings,
  malformedAnswer,
  PooledBuffer,
  resolveSettings,
  timeoutError,
} from "@vecferry/core/qdrant";
import { socketError, statusError, wrongProtocol } from "./errors.ts";
import { createLink, type Link } from "./link.ts";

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

/** A message's prefix: a compression flag and a 32-bit length. */
const PREFIX_BYTES = 5;

export function createChannel(settings: ConnectionSettings): Channel {
  const { address, prefix, headers, secrets } = resolveSettings(settings);
  const peer = { name: `Qdrant at ${address}`, reached: false };
  const links = new Set<Link>();
  let current: Link | undefined;

  function openLink(): Link {
    if (current && !current.session.closed && !current.session.destroyed) return current;

    const link = createLink(settings, () => links.delete(link));
    links.add(link);
    current = link;
    return link;
  }

  function call(
    method: string,
    message: readonly Uint8Array[],
    { signal, maxBytes = LIMITS.blockBytes }: CallOptions = {},
  ): Promise<Buffer> {
    return new Promise<Buffer>((resolve, reject) => {
      throwIfAborted(signal);
      const link = openLink();
      const { session } = link;
      const stream = session.request({
        ...headers,
        ":method": "POST",
        ":path": `${prefix}/${method}`,
        "content-type": "application/grpc",
        te: "trailers",
      });
      const answer = new PooledBuffer();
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
        if (current === link) current = undefined;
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
        const announced =
          answer.length === 0 && chunk.length >= PREFIX_BYTES ? PREFIX_BYTES + chunk.readUInt32BE(1) : 0;
        if (answer.length + chunk.length > maxBytes) fail(answerTooLarge(address, maxBytes));
        else answer.push(chunk, announced <= maxBytes ? announced : 0);
      });

      stream.on("close", () => {
        const body = answer.bytes;
        const whole =
          body.length >= PREFIX_BYTES && body[0] === 0 && body.readUInt32BE(1) === body.length - PREFIX_BYTES;
        if (whole && metadata["grpc-status"] !== undefined)
          settle(() => resolve(body.subarray(PREFIX_BYTES)));
        else if (link.foreign && !peer.reached) fail(wrongProtocol(peer));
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
      for (const link of links) link.destroy();
      current = undefined;
    },
  };
}
