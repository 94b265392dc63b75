import { once } from "node:events";
import http, { type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import http2, { type ServerHttp2Stream } from "node:http2";
import { buffer } from "node:stream/consumers";
import { setImmediate as nextTurn } from "node:timers/promises";

export interface ProxiedRequest {
  method: string;
  /** With its query string. */
  path: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
  trailers?: IncomingHttpHeaders;
}

/** One request and the ways to end it, alike for both versions of HTTP. */
export interface Exchange {
  request: ProxiedRequest;
  forward(): Promise<Answer>;
  answer(answer: Answer): void;
  /** Sends the head and the first bytes of the body, and resolves when they have left. */
  answerInPart(answer: Answer, bytes: number): Promise<void>;
  /** Closes the connection in good order, leaving this request unprocessed. */
  goAway(): void;
}

export async function http1Exchange(
  incoming: IncomingMessage,
  response: ServerResponse,
  target: URL,
): Promise<Exchange> {
  const { method = "GET", url: path = "/", headers } = incoming;
  const request = { method, path, headers, body: await buffer(incoming) };

  return {
    request,
    async forward() {
      const outgoing = http.request(target, { method, path, headers, agent: false }).on("error", () => {});
      const [reply] = (await once(outgoing.end(request.body), "response")) as [IncomingMessage];
      const body = await buffer(reply).finally(() => outgoing.destroy());
      return { status: reply.statusCode ?? 502, headers: reply.headers, body, trailers: reply.trailers };
    },
    answer({ status, headers, body, trailers }) {
      response.writeHead(status, headers);
      if (trailers) response.addTrailers(trailers);
      response.end(body);
    },
    answerInPart({ status, headers, body }, bytes) {
      response.writeHead(status, headers).flushHeaders();
      return new Promise((resolve) => response.write(body.subarray(0, bytes), () => resolve()));
    },
    goAway: () => incoming.socket.destroySoon(),
  };
}

export async function http2Exchange(
  stream: ServerHttp2Stream,
  headers: IncomingHttpHeaders,
  target: URL,
): Promise<Exchange> {
  const chunks: Buffer[] = [];
  stream.on("data", (chunk: Buffer) => chunks.push(chunk));
  await once(stream, "end");
  // Events come from inside Node's frame parser. Refusing a stream or ending the session there frees memory that
  // the parser goes on to use, which corrupts the heap.
  await nextTurn();
  if (stream.aborted) throw new Error("The client gave up its request.");

  const body = Buffer.concat(chunks);
  const request = { method: String(headers[":method"]), path: String(headers[":path"]), headers, body };

  return {
    request,
    forward: () => forwardHttp2(request, target),
    answer({ status, headers, body, trailers }) {
      if (stream.closed) return;

      // A gRPC failure is a head alone, which must end the stream.
      const endStream = body.length === 0 && !trailers;
      stream.respond({ ...headers, ":status": status }, { endStream, waitForTrailers: Boolean(trailers) });
      if (trailers) stream.once("wantTrailers", () => stream.sendTrailers(trailers));
      if (!endStream) stream.end(body);
    },
    answerInPart({ status, headers, body }, bytes) {
      stream.respond({ ...headers, ":status": status });
      return new Promise((resolve) => stream.write(body.subarray(0, bytes), () => setImmediate(resolve)));
    },
    goAway() {
      const { session, id = 0 } = stream;
      if (stream.destroyed) return;

      // Node takes a last stream of 0 to mean the newest, so the first stream is refused by itself.
      session?.goaway(http2.constants.NGHTTP2_NO_ERROR, Math.max(1, id - 2));
      stream.close(http2.constants.NGHTTP2_REFUSED_STREAM);
      // A closed session refuses new streams from inside the parser, so the GOAWAY, which has them ignored, goes first.
      setImmediate(() => session?.close());
    },
  };
}

function forwardHttp2({ headers, body }: ProxiedRequest, target: URL): Promise<Answer> {
  const session = http2.connect(target.origin);

  return new Promise<Answer>((resolve, reject) => {
    const stream = session.on("error", reject).request(headers, { endStream: false });
    const chunks: Buffer[] = [];
    let head: IncomingHttpHeaders | undefined;
    let trailers: IncomingHttpHeaders | undefined;

    stream.on("response", (received) => {
      head = received;
    });
    stream.on("trailers", (received) => {
      trailers = received;
    });
    stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
    stream.on("close", () => {
      if (!head || stream.rstCode) return reject(new Error("The target closed the stream."));
      resolve({ status: Number(head[":status"]), headers: head, body: Buffer.concat(chunks), trailers });
    });
    stream.end(body);
  }).finally(() => session.destroy());
}
