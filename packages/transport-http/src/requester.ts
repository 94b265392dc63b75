import {
  abortedError,
  isRecord,
  type Json,
  type JsonObject,
  LIMITS,
  linkedController,
  parseJson,
  stringifyJson,
  throwIfAborted,
  type Value,
} from "@vecferry/core";
import {
  answerTooLarge,
  type ConnectionSettings,
  malformedAnswer,
  PooledBuffer,
  proxyRefusal,
  resolveSettings,
  timeoutError,
  withPortHint,
} from "@vecferry/core/qdrant";
import type { Dispatcher, Pool } from "undici";
import { socketError, statusError } from "./errors.ts";
import { createPool } from "./pool.ts";

export interface HttpRequest {
  method: "GET" | "PUT" | "POST" | "PATCH" | "DELETE";
  /** Below the endpoint's own path, already encoded. */
  path: string;
  body?: Uint8Array | string;
  signal?: AbortSignal;
  /** The largest answer to accept. */
  maxBytes?: number;
}

/** Sends requests to one server over a pool of sockets. */
export interface Requester {
  /** The server's address, without secrets. */
  readonly address: string;
  close(): void;
  /** One attempt. Resolves with the whole body of a 2xx answer. */
  request(request: HttpRequest): Promise<Buffer>;
  /** `request`, with exact JSON both ways. Resolves with the answer's envelope. */
  json(request: Omit<HttpRequest, "body"> & { json?: Value; body?: Uint8Array }): Promise<JsonObject>;
}

/** Uses undici itself: Qdrant's REST client rounds integers above 2^53, and `fetch` asks for compression. */
export function createRequester(settings: ConnectionSettings): Requester {
  const { url } = settings;
  const { address, prefix, headers: ownHeaders, secrets, proxy } = resolveSettings(settings);
  // Without TLS a proxy is asked to forward each request, which then names the whole URL. With TLS it is a tunnel.
  const forwarder = url.protocol === "http:" ? proxy : undefined;
  const base = forwarder ? url.origin + prefix : prefix;
  const headers = { ...ownHeaders, ...forwarder?.headers };
  const peer = { name: `Qdrant at ${address}`, reached: false };
  let pool: Pool | undefined;
  let closing = new AbortController();

  async function request({
    method,
    path,
    body,
    signal,
    maxBytes = LIMITS.blockBytes,
  }: HttpRequest): Promise<Buffer> {
    throwIfAborted(signal);
    pool ??= createPool(settings, proxy, closing.signal);

    const attempt = linkedController([signal]);
    const timer = setTimeout(
      () => attempt.abort(timeoutError(address, settings.timeout)),
      settings.timeout * 1000,
    );

    try {
      const typed = body === undefined ? headers : { "content-type": "application/json", ...headers };
      const answer = await pool.request({
        method,
        path: base + path,
        headers: typed,
        body,
        signal: attempt.signal,
        idempotent: false,
      });
      if (forwarder && answer.statusCode === 407) {
        answer.body.on("error", () => {});
        throw proxyRefusal(forwarder, url.host, 407);
      }
      peer.reached = true;

      const bytes = await readBody(answer, maxBytes);
      if (answer.statusCode >= 200 && answer.statusCode < 300) return bytes;
      throw statusError({ address, secrets }, answer.statusCode, answer.headers["retry-after"], bytes);
    } catch (error) {
      const failure = attempt.signal.aborted
        ? abortedError(attempt.signal)
        : socketError(error, peer, body?.length ?? 0);
      throw withPortHint(failure, url, peer);
    } finally {
      clearTimeout(timer);
      attempt.abort(FINISHED);
    }
  }

  async function readBody(answer: Dispatcher.ResponseData, maxBytes: number): Promise<Buffer> {
    const body = new PooledBuffer();
    const announced = Number(answer.headers["content-length"] ?? 0);

    for await (const chunk of answer.body) {
      if (Math.max(body.length + chunk.length, announced) > maxBytes) throw answerTooLarge(address, maxBytes);
      body.push(chunk, announced);
    }
    return body.bytes;
  }

  return {
    address,
    request,

    async json({ json, ...rest }) {
      const bytes = await request(json === undefined ? rest : { ...rest, body: stringifyJson(json) });
      const envelope = tryParse(bytes.toString());
      if (isRecord(envelope)) return envelope as JsonObject;
      throw malformedAnswer(address, "it is not a JSON object; is this address Qdrant's?");
    },

    close() {
      pool?.destroy().catch(() => {});
      pool = undefined;
      closing.abort();
      closing = new AbortController();
    },
  };
}

/** A ready reason spares each finished request the making of an exception. */
const FINISHED = new Error("The request is finished.");

function tryParse(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
