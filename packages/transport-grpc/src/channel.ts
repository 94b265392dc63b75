// Unary gRPC on node:http2. The official clients copy and frame a message more than once, and cost twice the CPU.

import { type ClientHttp2Session, type ClientHttp2Stream, constants } from "node:http2";
import { abortedError, LIMITS, throwIfAborted } from "@vecferry/core";
import {
  answerTooLarge,
  type ConnectionSettings,
  malformedAnswer,
  PooledBuffer,
  resolveSettings,
  timeoutError,
  withPortHint,
} from "@vecferry/core/qdrant";
import { socketError, statusError, wrongProtocol } from "./errors.ts";
import { Http2Connection } from "./http2-connection.ts";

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
  const { url, timeout } = settings;
  const { address, prefix, headers, secrets, proxy } = resolveSettings(settings, "grpc");
  const peer = { name: `Qdrant at ${address}`, reached: false };
  const connections = new Set<Http2Connection>();
  let current: Http2Connection | undefined;

  function openConnection(): Http2Connection {
    if (current?.takesCalls) return current;

    const connection = new Http2Connection(settings, proxy, () => connections.delete(connection));
    connections.add(connection);
    current = connection;
    return connection;
  }

  function call(
    method: string,
    message: readonly Uint8Array[],
    { signal, maxBytes = LIMITS.blockBytes }: CallOptions = {},
  ): Promise<Buffer> {
    return new Promise<Buffer>((resolve, reject) => {
      throwIfAborted(signal);
      const connection = openConnection();
      const release = connection.hold();
      let stream: ClientHttp2Stream | undefined;
      let settled = false;

      function settle(finish: () => void): void {
        if (settled) return;
        settled = true;
        clearTimeout(timer);
        signal?.removeEventListener("abort", onAbort);
        release();
        finish();
        if (stream && !stream.closed) stream.close(constants.NGHTTP2_CANCEL);
      }
      const fail = (error: unknown) => settle(() => reject(error));
      const onAbort = () => fail(abortedError(signal as AbortSignal));
      signal?.addEventListener("abort", onAbort);

      const timer = setTimeout(() => {
        fail(timeoutError(address, timeout));
        // The connection may be dead without a word, so the next attempt gets a new one.
        connection.retire();
      }, timeout * 1000);

      connection.ready
        .then((session) => {
          if (settled) return;
          stream = send(session, method, message);
          receive(stream, connection, maxBytes, (answer) => settle(() => resolve(answer)), fail);
        })
        .catch(fail);
    }).catch((error: unknown) => {
      throw withPortHint(socketError(error, peer), url, peer);
    });
  }

  function send(
    session: ClientHttp2Session,
    method: string,
    message: readonly Uint8Array[],
  ): ClientHttp2Stream {
    const stream = session.request({
      ...headers,
      ":method": "POST",
      // Node would leave out the brackets of an IPv6 address, which the server takes for a protocol error.
      ":authority": url.host,
      ":path": `${prefix}/${method}`,
      "content-type": "application/grpc",
      te: "trailers",
    });

    const head = Buffer.alloc(PREFIX_BYTES);
    const length = message.reduce((sum, piece) => sum + piece.length, 0);
    head.writeUInt32BE(length, 1);
    stream.cork();
    // Under TLS, Node may never finish a request that has a write of no bytes, as an empty message would be.
    for (const piece of [head, ...message]) if (piece.length > 0) stream.write(piece);
    return stream.end();
  }

  function receive(
    stream: ClientHttp2Stream,
    connection: Http2Connection,
    maxBytes: number,
    succeed: (message: Buffer) => void,
    fail: (error: unknown) => void,
  ): void {
    const answer = new PooledBuffer();
    let metadata: NodeJS.Dict<string | string[] | number> = {};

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
      if (whole && metadata["grpc-status"] !== undefined) succeed(body.subarray(PREFIX_BYTES));
      else if (connection.speaksAnotherProtocol && !peer.reached) fail(wrongProtocol(peer));
      else fail(malformedAnswer(address, "the call ended before its message and status"));
    });
  }

  return {
    address,
    call,
    close() {
      for (const connection of connections) connection.destroy();
      current = undefined;
    },
  };
}
