import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createTempFolder, type HttpProxy, startFaultProxy, startHttpProxy } from "@vecferry/testkit";
import type { Launch } from "../command.ts";
import { clickhouseSource, clickhouseTarget } from "../ends/clickhouse.ts";
import { fileSource, fileTarget } from "../ends/files.ts";
import { qdrantSource, qdrantTarget } from "../ends/qdrant.ts";
import type { Defer, Target, TestStore } from "../ends/test-store.ts";
import type { Schedule, Side } from "./schedule.ts";

/** Spreads a small copy over several writes of its checkpoint, at no cost in CPU. */
const ROUND_TRIP_MS = 40;

/** Both ends of a schedule, each server behind a proxy. */
export interface Stage {
  schedule: Schedule;
  ends: { from: TestStore; to: Target };
  proxies: Partial<Record<Side, HttpProxy>>;
  launch: Launch;
  /** The two locators and their options, with `more` for each server. */
  operands(more?: Record<string, number>): string[];
  /** Waits until the servers have answered all that a command left in flight. */
  settle(): Promise<void>;
}

export async function setStage(schedule: Schedule, defer: Defer): Promise<Stage> {
  const { path: cwd, remove } = createTempFolder("faults");
  defer(remove);

  const ends = { from: await openSource(schedule, cwd, defer), to: await openTarget(schedule, cwd, defer) };
  const proxies: Stage["proxies"] = {};
  const lines: { openConnections: number }[] = [];

  for (const side of ["from", "to"] as const) {
    const { server } = ends[side];
    if (!server) continue;

    const line = await startFaultProxy(server.url, { delayMs: schedule.checkpoint ? ROUND_TRIP_MS : 0 });
    const proxy = await startHttpProxy(line.url);
    defer(() => Promise.all([proxy.close(), line.close()]));
    lines.push(line);
    proxies[side] = proxy;
  }

  function flags(side: Side, more: Record<string, number>): string[] {
    const retries = side === "to" && schedule.to === "qdrant+grpc" ? "retries" : "max_retries";
    const options = Object.entries({ ...ends[side].options, ...(ends[side].server && more) });
    return options.flatMap(([name, value]) => [
      `--${side}`,
      `${name === "retries" ? retries : name}=${value}`,
    ]);
  }

  const locator = (side: Side) => ends[side].locator(proxies[side]?.url.replace("http://", "") ?? "");
  return {
    schedule,
    ends,
    proxies,
    launch: {
      cwd,
      stdout: locator("to") === "-" ? join(cwd, "target", "rows.jsonl") : undefined,
      activity: () => Object.values(proxies).reduce((sum, { requests }) => sum + requests.length, 0),
    },
    operands: (more = {}) => [locator("from"), locator("to"), ...flags("from", more), ...flags("to", more)],
    async settle() {
      do await sleep(20);
      while ([...lines, ...Object.values(proxies)].some(({ openConnections }) => openConnections > 0));
    },
  };
}

function openSource(schedule: Schedule, cwd: string, defer: Defer): TestStore | Promise<TestStore> {
  if (schedule.from === "files") return fileSource(schedule, cwd);
  return (schedule.from === "clickhouse" ? clickhouseSource : qdrantSource)(schedule, defer);
}

function openTarget(schedule: Schedule, cwd: string, defer: Defer): Target | Promise<Target> {
  if (schedule.to === "files") return fileTarget(schedule, cwd);
  return (schedule.to === "clickhouse" ? clickhouseTarget : qdrantTarget)(schedule, defer);
}
