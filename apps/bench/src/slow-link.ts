// The delaying proxy runs in a process of its own, so that its CPU time is not counted as a contender's.
import { startFaultProxy } from "@vecferry/testkit";

const [url = "", delayMs, bytesPerSecond = "Infinity"] = process.argv.slice(2);
const proxy = await startFaultProxy(url, {
  delayMs: Number(delayMs),
  bytesPerSecond: Number(bytesPerSecond),
});

process.send?.(proxy.url);
process.on("disconnect", () => process.exit());
