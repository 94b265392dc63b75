import { request as httpRequest } from "node:http";
import { isIP, connect as openTcp, type Socket } from "node:net";
import { connect as openTls, rootCertificates } from "node:tls";
import { networkError } from "./network-error.ts";
import { type HttpProxy, hostAndPort } from "./proxy-option.ts";
import { abortedError, throwIfAborted, VecferryError } from "./vecferry-error.ts";

export interface SocketOptions {
  /** Without it the connection is direct. */
  proxy?: HttpProxy;
  /** PEM text of the authorities to trust instead of the system's. */
  caCert?: string;
  /** The protocol to agree on under TLS, such as `h2`. */
  alpn?: string;
  /** Gives up waiting for the proxy. */
  signal?: AbortSignal;
}

/**
 * A socket to `target`, with TLS if its scheme is `https`, and through a CONNECT tunnel if there is a proxy. It
 * resolves once the proxy has agreed. The socket may still be connecting then, and emits its own errors.
 * @internal
 */
export async function openSocket(target: URL, options: SocketOptions = {}): Promise<Socket> {
  const tunnel = options.proxy && (await openTunnel(options.proxy, target, options));
  return connectTo(target, { tunnel, ca: options.caCert, alpn: options.alpn });
}

/**
 * A socket to the proxy itself. An `https` proxy may have its certificate from `caCert` or a public authority.
 * @internal
 */
export function openProxySocket({ url }: HttpProxy, caCert: string | undefined): Socket {
  return connectTo(url, { ca: caCert === undefined ? undefined : [caCert, ...rootCertificates] });
}

function connectTo(
  url: URL,
  { tunnel, ca, alpn }: { tunnel?: Socket; ca?: string | string[]; alpn?: string },
): Socket {
  const { host, port } = hostAndPort(url);
  if (url.protocol !== "https:") return tunnel ?? openTcp({ host, port, noDelay: true });

  // TLS names the server in its handshake, but never by an IP address.
  const servername = isIP(host) ? undefined : host;
  const ALPNProtocols = alpn === undefined ? undefined : [alpn];
  return openTls({ host, port, socket: tunnel, servername, ca, ALPNProtocols }).setNoDelay(true);
}

function openTunnel(proxy: HttpProxy, target: URL, { caCert, signal }: SocketOptions): Promise<Socket> {
  const authority = `${target.hostname}:${hostAndPort(target).port}`;

  return new Promise((resolve, reject) => {
    throwIfAborted(signal);
    const request = httpRequest({
      createConnection: () => openProxySocket(proxy, caCert),
      method: "CONNECT",
      path: authority,
      headers: { ...proxy.headers, host: authority, connection: "keep-alive" },
    });

    const giveUp = () => request.destroy(abortedError(signal as AbortSignal));
    signal?.addEventListener("abort", giveUp);

    request.on("connect", ({ statusCode = 0 }, socket, firstBytes) => {
      signal?.removeEventListener("abort", giveUp);
      if (statusCode < 200 || statusCode >= 300) {
        socket.destroy();
        return reject(proxyRefusal(proxy, authority, statusCode));
      }
      // An HTTP/2 server speaks first, so its greeting may have come along with the proxy's answer.
      if (firstBytes.length > 0) socket.unshift(firstBytes);
      resolve(socket);
    });
    request.on("error", (error) => {
      const peer = { name: `the proxy at ${proxy.url.origin}`, reached: false };
      signal?.removeEventListener("abort", giveUp);
      reject(networkError(error, peer));
    });
    request.end();
  });
}

/**
 * The error for a proxy that will not pass a request on to `authority`, which is a host and a port.
 * @internal
 */
export function proxyRefusal({ url }: HttpProxy, authority: string, status: number): VecferryError {
  const refusal = `The proxy at ${url.origin} answered HTTP ${status} when asked to connect to ${authority}.`;

  if (status === 407) {
    const remedy = "Give its login in the proxy's URL: http://USER:PASSWORD@HOST:PORT.";
    return new VecferryError("unauthenticated", `${refusal} ${remedy}`);
  }
  return status >= 500 || status === 429
    ? new VecferryError("unavailable", `${refusal} Can the proxy reach that host and port?`)
    : new VecferryError("unreachable", `${refusal} It must allow CONNECT to that host and port.`);
}
