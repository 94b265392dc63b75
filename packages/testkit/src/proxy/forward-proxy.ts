import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { type AddressInfo, connect, type Socket } from "node:net";
import type { Certificates } from "../servers/certificates.ts";
import { LOOPBACK } from "../servers/ports.ts";

export interface ForwardProxyOptions {
  /** `USER:PASSWORD`. A request without it gets 407. */
  login?: string;
  /** The proxy itself speaks TLS, with these. */
  certificates?: Certificates;
}

export interface ForwardProxy {
  /** Without the login. */
  url: string;
  /** What it has passed on, such as `CONNECT 127.0.0.1:6334` or `GET http://127.0.0.1:6333/collections`. */
  requests: string[];
  close(): Promise<void>;
}

/**
 * A proxy like a company's, for the `proxy` option: it tunnels and forwards to the port that a client names. It takes
 * every host name for 127.0.0.1, so it reaches no other machine.
 */
export async function startForwardProxy({
  login,
  certificates,
}: ForwardProxyOptions = {}): Promise<ForwardProxy> {
  const requests: string[] = [];
  const sockets = new Set<Socket>();
  const server = certificates ? https.createServer(certificates) : http.createServer();

  function admits({ method, url, headers }: IncomingMessage): boolean {
    const admitted =
      !login || headers["proxy-authorization"] === `Basic ${Buffer.from(login).toString("base64")}`;
    if (admitted) requests.push(`${method} ${url}`);
    return admitted;
  }

  server.on("connection", (socket: Socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
  });

  server.on("connect", (request: IncomingMessage, client: Socket) => {
    client.on("error", () => client.destroy());
    if (!admits(request)) return client.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");

    const target = connect({ host: LOOPBACK, port: Number(request.url?.split(":").at(-1)), noDelay: true });
    const refuse = () => client.end("HTTP/1.1 502 Bad Gateway\r\n\r\n");
    target.once("error", refuse).once("connect", () => {
      target.off("error", refuse).on("error", () => client.destroy());
      client.write("HTTP/1.1 200 Connection established\r\n\r\n");
      client.pipe(target).pipe(client);
    });
    return client.on("close", () => target.destroy());
  });

  server.on("request", (request, response) => {
    if (!admits(request)) return response.writeHead(407).end();
    if (!URL.canParse(request.url ?? "")) return response.writeHead(400).end();

    const { port, pathname, search } = new URL(request.url ?? "");
    const { "proxy-authorization": _login, ...headers } = request.headers;
    const { method } = request;
    const forwarded = http.request({
      host: LOOPBACK,
      port,
      path: pathname + search,
      method,
      headers,
      agent: false,
    });

    forwarded.on("response", (answer) => {
      answer.on("error", () => response.destroy());
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    forwarded.on("error", () => (response.headersSent ? response.destroy() : response.writeHead(502).end()));
    return request.pipe(forwarded);
  });

  await once(server.listen(0, LOOPBACK), "listening");
  return {
    url: `${certificates ? "https" : "http"}://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    requests,
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
