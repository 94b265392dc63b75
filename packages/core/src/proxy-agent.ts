import { Agent, type ClientRequest } from "node:http";
import type { Duplex } from "node:stream";
import { openProxySocket, openSocket, type SocketOptions } from "./open-socket.ts";
import type { HttpProxy } from "./proxy-option.ts";

/** Node calls this method for each request, but its types leave it out. */
type WithAddRequest = { addRequest(request: ClientRequest, options: object): void };

/**
 * An agent for `node:http` or `node:https` that reaches one server through a proxy. As curl does, it tunnels an
 * `https` target and asks the proxy to forward the requests for an `http` one.
 * @internal
 */
export function createProxyAgent(target: URL, options: SocketOptions & { proxy: HttpProxy }): Agent {
  const forwards = target.protocol === "http:";
  const agent = new Agent();
  const { addRequest } = agent as unknown as WithAddRequest;

  return Object.assign(agent, {
    protocol: target.protocol,
    defaultPort: forwards ? 80 : 443,

    createConnection(_request: unknown, done: (error: Error | null, socket?: Duplex) => void) {
      if (forwards) return openProxySocket(options.proxy, options.caCert);
      openSocket(target, options).then((socket) => done(null, socket), done);
      return undefined;
    },

    addRequest(request: ClientRequest, requestOptions: object) {
      if (forwards) {
        request.path = target.origin + request.path;
        for (const [name, value] of Object.entries(options.proxy.headers)) request.setHeader(name, value);
      }
      addRequest.call(agent, request, requestOptions);
    },
  });
}
