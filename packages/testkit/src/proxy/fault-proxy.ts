import { connect, type Socket } from "node:net";
import { type Arming, createArmedFaults, withFaults } from "./armed-faults.ts";
import { createDelayLine, type Delay, linkDelay } from "./delay-line.ts";
import { type Listener, listen, reset } from "./listener.ts";
import { messageStarts } from "./message-starts.ts";

/**
 * What happens to a request and its connection.
 *
 * - `drop`, `reset`: the connection is closed, or reset, before the request reaches the server.
 * - `lose_reply`: it is reset when the server begins to answer, so the request was applied.
 * - `cut`: it is closed after `afterBytes` of the answer.
 * - `stall`: it stays open but silent; from the request on, or after `afterBytes` of the answer.
 */
export type ConnectionFault =
  | { kind: "drop" | "reset" | "lose_reply" }
  | { kind: "cut"; afterBytes: number }
  | { kind: "stall"; afterBytes?: number };

export interface FaultProxy extends Listener {
  /** Added to each round trip, half each way. It does not limit bandwidth, and may be changed at any time. */
  delayMs: number;
  /** Makes a fault strike the next request, on any connection. */
  arm(fault: ConnectionFault, arming?: Arming): void;
  disarm(): void;
  /** Faults that have struck so far. */
  readonly struck: number;
}

/**
 * A TCP proxy that passes bytes on unchanged until a fault is armed. It tells requests apart in cleartext
 * HTTP/1.1 and HTTP/2. Under TLS each turn of the client, the handshake's too, counts as a request.
 * `bytesPerSecond` limits each direction, over all connections.
 */
export async function startFaultProxy(
  targetUrl: string,
  { delayMs = 0, bytesPerSecond = Infinity } = {},
): Promise<FaultProxy> {
  const target = new URL(targetUrl);
  const faults = createArmedFaults<ConnectionFault>();
  const oneWay = () => linkDelay(() => proxy.delayMs / 2, bytesPerSecond);
  const delays = { up: oneWay(), down: oneWay() };
  const listener = await listen(target, (client, firstChunk) =>
    relay(client, firstChunk, target, faults.take, delays),
  );

  const proxy: FaultProxy = withFaults(Object.assign(listener, { delayMs }), faults);
  return proxy;
}

function relay(
  client: Socket,
  firstChunk: Buffer,
  target: URL,
  nextFault: () => ConnectionFault | undefined,
  delays: { up: Delay; down: Delay },
) {
  const port = Number(target.port || (target.protocol === "https:" ? 443 : 80));
  const server = connect({ host: target.hostname, port, noDelay: true });
  const toServer = createDelayLine(client, server, delays.up);
  const toClient = createDelayLine(server, client, delays.down);

  const awaitingAnswer = new Map<number, ConnectionFault>();
  let countdown: { fault: ConnectionFault; bytes: number } | undefined;
  const starts = messageStarts(firstChunk);
  let silent = false;

  function strike({ kind }: ConnectionFault): void {
    silent = true;
    if (kind === "reset" || kind === "lose_reply") reset(client);
    else if (kind !== "stall") toClient.end();
  }

  client.on("data", (chunk: Buffer) => {
    if (silent) return;

    for (const { id, offset } of starts.requests(chunk)) {
      const fault = nextFault();
      if (!fault) continue;

      if (answerBytes(fault) === undefined) {
        toServer.send(chunk.subarray(0, offset));
        return strike(fault);
      }
      awaitingAnswer.set(id, fault);
    }
    toServer.send(chunk);
  });

  server.on("data", (chunk: Buffer) => {
    if (silent) return;

    for (const { id, offset } of starts.answers(chunk)) {
      const fault = awaitingAnswer.get(id);
      if (fault) countdown ??= { fault, bytes: offset + (answerBytes(fault) ?? 0) };
    }

    if (countdown && countdown.bytes <= chunk.length) {
      toClient.send(chunk.subarray(0, countdown.bytes));
      return strike(countdown.fault);
    }

    if (countdown) countdown.bytes -= chunk.length;
    toClient.send(chunk);
  });

  client.on("close", () => (silent ? server.destroy() : toServer.end()));
  server.on("end", () => silent || toClient.end());
  server.on("error", () => silent || reset(client));
  client.resume();
}

/** How much of the answer gets through; undefined when the fault strikes the request itself. */
export function answerBytes(fault: ConnectionFault): number | undefined {
  if (fault.kind === "lose_reply") return 0;
  return "afterBytes" in fault ? fault.afterBytes : undefined;
}
