import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { LOOPBACK } from "../servers/ports.ts";

export interface Listener {
  /** The target's scheme with the proxy's host and port. */
  url: string;
  /** Connections accepted so far. */
  readonly connections: number;
  /** Those still open: zero shows that a client has freed its sockets. */
  readonly openConnections: number;
  /** Resets every open connection, and goes on accepting new ones. */
  resetConnections(): void;
  close(): Promise<void>;
}

/** Counts connections on a free loopback port. `accept` gets each one paused, with its first bytes still unread. */
export async function listen(
  target: URL,
  accept: (socket: Socket, firstChunk: Buffer) => void,
): Promise<Listener> {
  const open = new Set<Socket>();
  let connections = 0;

  const server = createServer({ noDelay: true }, (socket) => {
    connections++;
    open.add(socket);
    socket.on("error", () => socket.destroy()).on("close", () => open.delete(socket));

    socket.once("data", (firstChunk: Buffer) => {
      socket.pause().unshift(firstChunk);
      accept(socket, firstChunk);
    });
  });
  await once(server.listen(0, LOOPBACK), "listening");

  return {
    url: `${target.protocol}//${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    get connections() {
      return connections;
    },
    get openConnections() {
      return open.size;
    },
    resetConnections() {
      for (const socket of open) reset(socket);
    },
    close() {
      for (const socket of open) socket.destroy();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}

export function reset(socket: Socket): void {
  // A socket that is already shutting down cannot send a reset.
  if (socket.writable) socket.resetAndDestroy();
  else socket.destroy();
}
