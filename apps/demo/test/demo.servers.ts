// Runs the built demo: `npm test` builds it first.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { createTempFolder, type QdrantServer, startHttpProxy, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";

const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));

function startDemo(args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { env: { ...process.env, ...env } });
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]);
  return { child, result: ended.then(([[status], stdout, stderr]) => ({ status, stdout, stderr })) };
}

it("runs every job on servers of its own, and leaves no file", async () => {
  const temp = createTempFolder();
  onTestFinished(temp.remove);

  const { status, stdout, stderr } = await startDemo([], { TMPDIR: temp.path }).result;

  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.match(/compare +3,[2-9]\d\d rows/g)).toHaveLength(5);
  expect(stdout).toMatch(/for the rest +(2,\d{3}|1,\d{3}|[1-9]\d*) rows/);
  expect(stdout).toMatch(
    /writes stopped: [1-9]\d* added, [1-9]\d* changed, [1-9]\d* deleted.*\n.*pause for .*\n.*compare .*\n.*is the same/,
  );
  expect(stdout).toMatch(/Drama +789/);
  expect(stdout).toMatch(/Films like "Toy Story".*\n.*Toy Story 2/);
  expect(readdirSync(temp.path)).toEqual([]);
}, 120_000);

it("refuses wrong options before it starts anything", async () => {
  const { status, stderr } = await startDemo(["--like", "Toy Stroy"]).result;
  expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean "Toy Story"?')]);
});

describe("on the user's own server", () => {
  const headers = { "api-key": "demo-key", "content-type": "application/json" };
  let qdrant: QdrantServer;

  beforeAll(async () => {
    qdrant = await startQdrant({ version: "1.16.3", apiKey: "demo-key" });
    await fetch(`${qdrant.httpUrl}/collections/mine`, { method: "PUT", headers, body: "{}" });
  });
  afterAll(() => qdrant.stop());

  const isScroll = ({ path }: { path: string }) => path.includes("/scroll");

  async function through(arm: Parameters<Awaited<ReturnType<typeof startHttpProxy>>["arm"]>[0]) {
    const proxy = await startHttpProxy(qdrant.httpUrl);
    onTestFinished(proxy.close);
    proxy.arm(arm, { when: isScroll });
    return {
      proxy,
      ...startDemo(["--http", proxy.url, "--grpc", qdrant.grpcUrl], { QDRANT_API_KEY: "demo-key" }),
    };
  }

  async function expectOnlyTheUsersCollection() {
    const answer = await fetch(`${qdrant.httpUrl}/collections`, { headers });
    expect(await answer.json()).toMatchObject({ result: { collections: [{ name: "mine" }] } });
  }

  it("fails at a difference, and removes its collections", async () => {
    const points = [{ id: 1, payload: {}, vector: { traits: [0.5] } }];
    const body = JSON.stringify({ result: { points, next_page_offset: null }, status: "ok" });
    const { result } = await through({
      kind: "status",
      status: 200,
      headers: { "content-type": "application/json" },
      body,
    });

    expect(await result).toMatchObject({ status: 1, stderr: expect.stringContaining("Point 1 differs at") });
    await expectOnlyTheUsersCollection();
  });

  it("removes its collections after Ctrl-C", async () => {
    const { proxy, child, result } = await through({ kind: "stall" });
    await vi.waitFor(() => expect(proxy.struck).toBe(1), 50_000);
    child.kill("SIGINT");

    expect((await result).status).toBe(130);
    await expectOnlyTheUsersCollection();
  });
});
