import { once } from "node:events";
import type { Socket } from "node:net";
import { linkedController, networkError } from "@vecferry/core";
import { type ConnectionSettings, type HttpProxy, openProxySocket, openSocket } from "@vecferry/core/qdrant";
// Bun replaces the bare name "undici" with a stand-in whose Pool does nothing. With a path it loads the real one.
import undici, { type Pool } from "undici/index.js";

/** The sockets to one server. `closed` gives up those that are still being opened through the proxy. */
export function createPool(
  settings: ConnectionSettings,
  proxy: HttpProxy | undefined,
  closed: AbortSignal,
): Pool {
  return new undici.Pool(settings.url.origin, {
    headersTimeout: 0,
    bodyTimeout: 0,
    // Qdrant closes an idle connection after 5 s; closing it first spares a request from meeting that.
    keepAliveTimeout: 3000,
    connect: proxy
      ? (_options, done) =>
          connectThrough(proxy, settings, closed).then(
            (socket) => done(null, socket),
            (error: Error) => done(error, null),
          )
      : { ca: settings.caCert, timeout: settings.timeout * 1000 },
  });
}

async function connectThrough(
  proxy: HttpProxy,
  { url, caCert, timeout }: ConnectionSettings,
  closed: AbortSignal,
): Promise<Socket> {
  const attempt = linkedController([closed]);
  const { signal } = attempt;
  const timer = setTimeout(() => attempt.abort(), timeout * 1000);
  const forwarded = url.protocol === "http:";
  let socket: Socket | undefined;

  try {
    socket = forwarded ? openProxySocket(proxy, caCert) : await openSocket(url, { proxy, caCert, signal });
    await once(socket, "encrypted" in socket ? "secureConnect" : "connect", { signal });
    return socket;
  } catch (error) {
    socket?.destroy();
    throw forwarded
      ? networkError(error, { name: `the proxy at ${proxy.url.origin}`, reached: false })
      : error;
  } finally {
    clearTimeout(timer);
    attempt.abort();
  }
}
