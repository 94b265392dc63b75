import { Agent } from "node:http";
import { Agent as SecureAgent } from "node:https";
import { Readable } from "node:stream";
import { ClickHouseLogLevel, createClient } from "@clickhouse/client";
import {
  abortedError,
  createProxyAgent,
  linkedController,
  networkError,
  type Peer,
  proxyRefusal,
  redact,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import type { ConnectionConfig, Settings } from "../options.ts";
import { compressBody } from "./compression.ts";
import type { Endpoint } from "./endpoint.ts";
import { exceptionError, statusError } from "./errors.ts";

export interface Statement {
  sql: string;
  params?: Record<string, unknown>;
  settings?: Settings;
  /** For the names in a user's SQL. Our own are all qualified. */
  database?: string;
  /** The data of an insert. */
  body?: AsyncIterable<Uint8Array>;
  /** Further headers, such as the type of the body. */
  headers?: Record<string, string>;
  /** The body is sent compressed. */
  compress?: boolean;
  /** The server refuses a statement while another with its id runs. */
  queryId?: string;
  signal?: AbortSignal;
}

export interface Answer {
  /** The name of the format that the server says it sends. */
  format: string | undefined;
  chunks: AsyncIterable<Uint8Array>;
  /** The server's own exception, if the body ends with one; otherwise `error`. */
  explain(error: unknown): Promise<unknown>;
  close(): void;
}

/** The server limits the exception that ends a body to 16 KiB. */
const TAIL_BYTES = 32 * 1024;
const UPLOAD_PIECE = 1024 * 1024;
/** Encoded, it stays within the 8 KB that gateways allow a URL. */
const MAX_SQL_IN_URL = 2000;
const ARROW_ANSWER: Settings = { default_format: "ArrowStream" };

/**
 * Sends one statement over a connection of its own. A kept connection could be closed by the server just as it
 * is reused, which would leave the outcome of an insert unknown.
 */
export async function exchange(
  endpoint: Endpoint,
  peer: Peer,
  { ca_cert, headers, timeout, signal: ownSignal }: ConnectionConfig,
  { sql, params, settings, database, body, headers: ownHeaders, compress, queryId, signal }: Statement,
): Promise<Answer> {
  const stop = linkedController([ownSignal, signal]);
  throwIfAborted(stop.signal);

  const agent = createAgent(endpoint, ca_cert, stop.signal);
  const client = createClient({
    url: endpoint.origin,
    username: endpoint.user,
    password: endpoint.password,
    application: "vecferry",
    http_headers: headers,
    http_agent: agent,
    keep_alive: { enabled: false },
    // The client's timer would also run while a slow consumer holds the stream back.
    request_timeout: 0,
    log: { level: ClickHouseLogLevel.OFF },
  });

  let timer: NodeJS.Timeout | undefined;
  const onSilence = () =>
    stop.abort(
      new VecferryError(
        "timeout",
        `${peer.name} was silent for ${timeout} s; raise timeout if it needs longer.`,
      ),
    );
  const failure = (error: unknown) =>
    stop.signal.aborted ? abortedError(stop.signal) : networkError(error, peer);

  const close = () => stop.abort();
  stop.signal.addEventListener("abort", () => {
    clearTimeout(timer);
    agent.destroy();
  });

  async function waitFor<T>(server: Promise<T>): Promise<T> {
    timer = setTimeout(onSilence, timeout * 1000);
    try {
      return await server;
    } catch (error) {
      throw failure(error);
    } finally {
      clearTimeout(timer);
    }
  }

  // The text of an insert goes into the URL. The server joins that and the body, so a long one can go there.
  const inUrl = body && !ownHeaders && sql.length > MAX_SQL_IN_URL ? sql.slice(0, sql.indexOf(" ")) : sql;

  async function* upload(chunks: AsyncIterable<Uint8Array>) {
    if (inUrl !== sql) yield Buffer.from(`${sql.slice(inUrl.length)}\n`);

    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += UPLOAD_PIECE) {
        timer?.refresh();
        yield chunk.subarray(at, at + UPLOAD_PIECE);
      }
    }
  }
  const content = body && (compress ? compressBody(upload(body)) : upload(body));

  try {
    const response = await waitFor(
      client.exec({
        query: inUrl,
        query_params: params,
        query_id: queryId,
        clickhouse_settings: { ...ARROW_ANSWER, ...settings, database },
        ...(content && { values: Readable.from(content, { objectMode: false }) }),
        http_headers: { ...ownHeaders, ...(compress && { "content-encoding": "zstd" }) },
        abort_signal: stop.signal,
        ignore_error_response: true,
      }),
    );

    const header = (name: string) => response.response_headers[name]?.toString();
    const { next, tail } = bodyReader(response.stream, waitFor);
    const finalText = async () => redact(await tail(), endpoint.secrets);

    const status = response.http_status_code ?? 0;
    if (status === 407 && endpoint.proxy)
      throw proxyRefusal(endpoint.proxy, new URL(endpoint.origin).host, status);
    if (status !== 200 || header("x-clickhouse-exception-code") !== undefined) {
      const text = await finalText();
      peer.reached = true;
      throw exceptionError(text) ?? statusError(peer.name, status, text, header("retry-after"));
    }

    if (header("x-clickhouse-query-id") === undefined && header("x-clickhouse-summary") === undefined) {
      throw new VecferryError(
        "refused",
        `What answers at ${endpoint.origin} is not ClickHouse; check the port.`,
      );
    }

    peer.reached = true;
    return {
      format: header("x-clickhouse-format"),
      chunks: {
        async *[Symbol.asyncIterator]() {
          for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
        },
      },
      async explain(error) {
        if (stop.signal.aborted) return abortedError(stop.signal);

        // Servers that send a tag put it before the exception, so that data cannot be taken for one.
        const tag = header("x-clickhouse-exception-tag");
        const text = await finalText();
        return exceptionError(tag ? (text.split(tag)[1] ?? "") : text) ?? error;
      },
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

function createAgent({ origin, proxy }: Endpoint, caCert: string | undefined, signal: AbortSignal): Agent {
  if (proxy) return createProxyAgent(new URL(origin), { proxy, caCert, signal });
  return origin.startsWith("https:") ? new SecureAgent({ ca: caCert }) : new Agent();
}

/**
 * Reads a body by hand. A stream's own iterator drops what is buffered when the connection breaks, and for a slow
 * consumer that is where the server's exception is.
 */
function bodyReader(stream: Readable, waitFor: (event: Promise<void>) => Promise<void>) {
  let recent: Buffer[] = [];
  let wake = () => {};
  for (const event of ["readable", "end", "error", "close"]) stream.on(event, () => wake());

  async function next(): Promise<Buffer | undefined> {
    for (;;) {
      const chunk: Buffer | null = stream.read();
      if (chunk) {
        recent = [...recent.slice(chunk.length >= TAIL_BYTES ? recent.length : -32), chunk];
        return chunk;
      }
      if (stream.readableEnded) return undefined;

      await waitFor(
        new Promise((resolve, reject) => {
          wake = resolve;
          if (stream.destroyed) reject(stream.errored ?? new Error("closed early"));
        }),
      );
    }
  }

  /** The text that the body ends with, if the end is near. */
  async function tail(): Promise<string> {
    for (let bytes = 0; bytes <= TAIL_BYTES; ) bytes += (await next().catch(() => {}))?.length ?? Infinity;
    return Buffer.concat(recent).subarray(-TAIL_BYTES).toString();
  }

  return { next, tail };
}
