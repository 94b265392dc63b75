import type { Defer } from "./test-store.ts";

interface Server {
  stop(): Promise<void>;
}

const idle = new Map<string, Server[]>();
const started: Server[] = [];

/** A server that no other schedule uses until this one is over, so that it may be killed. */
export async function borrow<T extends Server>(
  kind: string,
  start: () => Promise<T>,
  defer: Defer,
): Promise<T> {
  const waiting = idle.get(kind) ?? [];
  idle.set(kind, waiting);

  const server = (waiting.pop() as T | undefined) ?? (await start());
  if (!started.includes(server)) started.push(server);
  defer(() => waiting.push(server));
  return server;
}

export async function stopServers(): Promise<void> {
  idle.clear();
  await Promise.all(started.splice(0).map((server) => server.stop()));
}
