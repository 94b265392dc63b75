import { fork } from "node:child_process";
import { once } from "node:events";
import type { Bench } from "./scenario.ts";

/** An address that leads to `url` with this much added to each round trip, and at most this bandwidth each way. */
export async function overSlowLink(
  bench: Bench,
  url: string,
  delayMs: number,
  bytesPerSecond = Infinity,
): Promise<string> {
  const proxy = fork(new URL("slow-link.js", import.meta.url), [
    url,
    String(delayMs),
    String(bytesPerSecond),
  ]);
  bench.defer(() => proxy.kill());
  return (await once(proxy, "message"))[0];
}
