import http from "node:http";
import http2 from "node:http2";
import type { Socket } from "node:net";
import { type Arming, createArmedFaults, withFaults } from "./armed-faults.ts";
import { type Answer, type Exchange, http1Exchange, http2Exchange, type ProxiedRequest } from "./exchange.ts";
import { answerBytes, type ConnectionFault } from "./fault-proxy.ts";
import { type Listener, listen, reset } from "./listener.ts";
import { isHttp2 } from "./message-starts.ts";

/**
 * A connection fault, whose `afterBytes` counts the body only, or an answer of the proxy's own. After
 * `status`, `grpc_status` and `goaway` the server has not seen the request.
 */
export type HttpFault =
  | ConnectionFault
  | { kind: "status"; status: number; headers?: Record<string, string>; body?: string | Uint8Array }
  | { kind: "grpc_status"; code: number; message?: string; headers?: Record<string, string> }
  | { kind: "goaway" };

export interface HttpProxy extends Listener {
  /** Every request so far, oldest first. Empty it to forget them. */
  requests: ProxiedRequest[];
  /** Makes a fault strike the next request, or the next that `when` accepts. */
  arm(fault: HttpFault, arming?: Arming & { when?: (request: ProxiedRequest) => boolean }): void;
  disarm(): void;
  /** Faults that have struck so far. */
  readonly struck: number;
}

/** A proxy for cleartext HTTP/1.1 and HTTP/2 that records requests, and forwards those that no fault strikes. */
export async function startHttpProxy(targetUrl: string): Promise<HttpProxy> {
  const target = new URL(targetUrl);
  const faults = createArmedFaults<HttpFault, ProxiedRequest>();

  async function serve(arriving: Promise<Exchange>, socket: Socket): Promise<void> {
    const exchange = await arriving.catch(() => undefined);
    if (!exchange) return;

    proxy.requests.push(exchange.request);
    const fault = faults.take(exchange.request);
    // The target is down or the client has left: either way the client sees a lost connection.
    await respond(exchange, fault, socket).catch(() => reset(socket));
  }

  const listener = await listen(target, (socket, firstChunk) => {
    if (isHttp2(firstChunk)) {
      const server = http2.createServer({ maxSessionMemory: 1000 });
      server.on("stream", (stream, headers) =>
        serve(
          http2Exchange(
            stream.on("error", () => {}),
            headers,
            target,
          ),
          socket,
        ),
      );
      server.emit("connection", socket);
    } else {
      const server = http.createServer((request, response) =>
        serve(http1Exchange(request, response, target), socket),
      );
      server.emit("connection", socket);
      socket.resume();
    }
  });

  const proxy: HttpProxy = withFaults(Object.assign(listener, { requests: [] }), faults);
  return proxy;
}

async function respond(exchange: Exchange, fault: HttpFault | undefined, socket: Socket): Promise<void> {
  if (!fault) return exchange.answer(await exchange.forward());
  if (fault.kind === "goaway") return exchange.goAway();
  if (fault.kind === "status" || fault.kind === "grpc_status") return exchange.answer(ownAnswer(fault));

  const bytes = answerBytes(fault);
  if (bytes !== undefined) {
    const answer = await exchange.forward();
    if (fault.kind !== "lose_reply") await exchange.answerInPart(answer, bytes);
  }

  if (fault.kind === "reset" || fault.kind === "lose_reply") reset(socket);
  else if (fault.kind !== "stall") socket.destroySoon();
}

function ownAnswer(fault: Extract<HttpFault, { kind: "status" | "grpc_status" }>): Answer {
  if (fault.kind === "status") {
    return { status: fault.status, headers: fault.headers ?? {}, body: Buffer.from(fault.body ?? "") };
  }

  const headers = {
    "content-type": "application/grpc",
    "grpc-status": String(fault.code),
    "grpc-message": encodeURIComponent(fault.message ?? ""),
    ...fault.headers,
  };
  return { status: 200, headers, body: Buffer.alloc(0) };
}
