// Each seed strikes `copy --all` or `sync` once, at a request that the seed picks. The servers' own API is the judge.
import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  createTempFolder,
  type HttpFault,
  type QdrantServer,
  startHttpProxy,
  startQdrant,
} from "@vecferry/testkit";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { locator } from "../../packages/cli/test/command.ts";
import { type Point, point, points, type Rest, rest } from "../../packages/cli/test/rest.ts";
import { type Command, startCommand } from "./command.ts";
import { seeded } from "./random.ts";

const JOBS = ["sync", "sync --all", "copy --all", "backup"] as const;
const FAULTS = ["kill -9", "outage", "Ctrl-C", "passing fault"] as const;
const NETWORK_FAULTS: HttpFault[] = [
  { kind: "reset" },
  { kind: "lose_reply" },
  { kind: "cut", afterBytes: 3 },
  { kind: "status", status: 503 },
];

const count = Number(process.env.VECFERRY_FAULTS_COUNT ?? JOBS.length * FAULTS.length);
const first = Number(process.env.VECFERRY_FAULTS_FIRST_SEED ?? 1);

const SOURCE: Record<string, Point[]> = { a: points(200), b: points(120) };
/** It lacks a third of the points, has another third in an older form, and has some that are gone. */
const drifted = (name: string) => [
  ...SOURCE[name].flatMap((each, id) =>
    id % 3 === 0 ? [] : id % 3 === 1 ? point(id, { stale: true }) : each,
  ),
  ...points(1020).slice(1000),
];

let servers: QdrantServer[];
let old: Rest;
let fresh: Rest;

beforeAll(async () => {
  servers = await Promise.all([startQdrant(), startQdrant()]);
  [old, fresh] = servers.map(rest);
  for (const [name, own] of Object.entries(SOURCE)) await old.create(name, own);
  await old.alias("live", "b");
});
afterAll(() => Promise.all(servers.map((server) => server.stop())));

/** Both servers behind proxies, a target in its state before the job, and the job's command. */
async function setStage(job: (typeof JOBS)[number], transport: "grpc" | "http") {
  const { path: cwd, remove } = createTempFolder("faults");
  const proxies = await Promise.all(servers.map((server) => startHttpProxy(server[`${transport}Url`])));
  onTestFinished(remove);
  for (const proxy of proxies) onTestFinished(proxy.close);

  const activity = () => proxies.reduce((sum, { requests }) => sum + requests.length, 0);
  const start = (args: string[]) => startCommand(args, { cwd, activity });
  const [from, to] = proxies.map(({ url }) => locator(`qdrant+${transport}`, url, job === "sync" ? "a" : ""));
  const names = job === "sync" ? ["a"] : ["a", "b"];

  await fresh.clear();
  if (job !== "copy --all") for (const name of names) await fresh.create(name, drifted(name));
  if (job === "backup") {
    expect(await start(["copy", fresh.grpc(), "backup", "--all"]).outcome).toMatchObject({ code: 0 });
  }

  const reading = ["--from", "page_size=25", "--from", "backoff_factor=0.01"];
  const writing = ["--to", "batch_size=25", "--to", "backoff_factor=0.01"];
  const args = {
    sync: ["sync", from, to, "--delete", ...writing],
    "sync --all": ["sync", from, to, "--all", "--delete", ...writing],
    "copy --all": ["copy", from, to, "--all", "--checkpoint", "job", ...writing],
    backup: ["copy", from, "backup", "--all", "--mode", "overwrite", "--checkpoint", "job"],
  }[job];

  return {
    proxies,
    names,
    start: () => start([...args, ...reading]),
    /** The points of each collection in the target. A backup is restored first. */
    async held(): Promise<Point[][]> {
      if (job === "backup") {
        expect(existsSync(join(cwd, "backup", "vecferry-backup.json"))).toBe(true);
        await fresh.clear();
        expect(await start(["copy", "backup", fresh.grpc(), "--all"]).outcome).toMatchObject({ code: 0 });
      }
      const existing = await fresh.names();
      return Promise.all(names.map((name) => (existing.includes(name) ? fresh.points(name) : [])));
    },
  };
}

let struck = 0;

for (let seed = first; seed < first + count; seed++) {
  const random = seeded(`whole server ${seed}`);
  const job = JOBS[seed % JOBS.length];
  const fault = FAULTS[Math.floor(seed / JOBS.length) % FAULTS.length];
  const transport = random.pick(["grpc", "http"]);
  const side = job === "backup" ? 0 : random.below(2);
  const moment = 2 + random.below(job === "sync" ? 14 : 30);

  it(`seed ${seed}: ${fault} in ${job} over ${transport}, at request ${moment} to the ${side ? "target" : "source"}`, async () => {
    const { proxies, names, start, held } = await setStage(job, transport);
    const wanted = await Promise.all(names.map(old.points));
    const before = job === "copy --all" ? names.map(() => []) : await Promise.all(names.map(fresh.points));
    const proxy = proxies[side];

    const signal = ({ "kill -9": "SIGKILL", "Ctrl-C": "SIGINT" } as const)[fault as string];
    const command: Command = start();
    proxy.arm(signal ? { kind: "lose_reply" } : random.pick(NETWORK_FAULTS), {
      times: fault === "outage" ? Infinity : 1,
      when() {
        if (proxy.requests.length < moment) return false;
        if (signal) command.send(signal);
        return true;
      },
    });
    const { code, stderr } = await command.outcome;
    proxy.disarm();
    await vi.waitFor(() => expect(proxies.map((each) => each.openConnections)).toEqual([0, 0]), 30_000);
    struck += Math.min(1, proxy.struck);

    const expectedCodes = { "kill -9": [0, null], outage: [0, 1], "Ctrl-C": [0, 130], "passing fault": [0] }[
      fault
    ];
    expect(expectedCodes, stderr).toContain(code);

    if (code !== 0) {
      const now = await held();
      if (job === "backup") expect([before, wanted]).toContainEqual(now);

      for (const [at, own] of now.entries()) {
        // Every point is whole, in its old form or its new, and none that the source has was deleted.
        expect([...before[at], ...wanted[at]]).toEqual(expect.arrayContaining(own));
        const kept = before[at].filter(({ id }) => Number(id) < 1000).map(({ id }) => id);
        expect(own.map(({ id }) => id)).toEqual(expect.arrayContaining(kept));
      }
      const again = await start().outcome;
      expect(again.code, `${stderr}\n${again.stderr}`).toBe(0);
    }

    expect(await held()).toEqual(wanted);
    if (job !== "sync") expect(await fresh.aliases()).toEqual({ live: "b" });
  });
}

it("the faults struck, all but the few that came after the end of their job", () => {
  expect(struck).toBeGreaterThanOrEqual(Math.floor(0.7 * count));
});
