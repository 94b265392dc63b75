import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, createServer } from "node:net";

export const LOOPBACK = "127.0.0.1";

/** Below the ports of outgoing connections, one of which could otherwise take a port during a restart. */
const FIRST_PORT = 12_000;
const LAST_PORT = 32_000;

export interface ReservedPort {
  port: number;
  release(): void;
}

/**
 * A free TCP port that no other test process is given until it is released. The claim is a UDP socket with
 * the same number, so it ends with this process.
 */
export async function reservePort(): Promise<ReservedPort> {
  for (let attempt = 1; ; attempt++) {
    const port = randomInt(FIRST_PORT, LAST_PORT);
    const claim = createSocket("udp4").unref();

    try {
      await once(claim.bind(port, LOOPBACK), "listening");
      const trial = createServer().listen(port, LOOPBACK);
      await once(trial, "listening");
      await once(trial.close(), "close");
      return { port, release: () => void claim.close() };
    } catch (error) {
      claim.close();
      if (attempt === 100) throw error;
    }
  }
}

export async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, LOOPBACK);
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
