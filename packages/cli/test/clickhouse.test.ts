import { existsSync } from "node:fs";
import { QdrantClient } from "@qdrant/js-client-rest";
import { startClickHouse, startFaultProxy, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { films, jsonLines, locator, workspace } from "./command.ts";

let server: Awaited<ReturnType<typeof startClickHouse>>;

beforeAll(async () => {
  server = await startClickHouse({ password: "hunter2/pass" });
});
afterAll(() => server.stop());

const clickhouse = (path = "") => locator("clickhouse+http", server.url, path);

describe("the command, with ClickHouse", () => {
  it("takes a collection to a table and back, verified, and answers ls, show and sql", async () => {
    const { run } = await workspace();
    const qdrant = await startQdrant();
    onTestFinished(() => qdrant.stop());
    const client = new QdrantClient({ url: qdrant.httpUrl, checkCompatibility: false });
    const points = films(50).map(({ id, embedding, ...payload }) => ({ id, vector: embedding, payload }));
    await client.createCollection("films", { vectors: { size: 5, distance: "Dot" } });
    await client.upsert("films", { points, wait: true });

    const collection = (name: string) => locator("qdrant+grpc", qdrant.grpcUrl, name);
    const table = clickhouse("default/my%20films").replace("//", "//writer:hunter2%2Fpass@");
    const there = await run("copy", collection("films"), table, "--from", "payload_as=columns", "--verify");
    const back = await run("copy", table, collection("back"), "--to", "distance=Dot", "--verify");

    expect([there, back]).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect(there.stderr + back.stderr).not.toContain("hunter2");
    expect((await client.scroll("back", { limit: 100, with_vector: true })).points).toEqual(points);

    expect((await run("ls", clickhouse())).stdout).toContain("default/my films\n");
    expect((await run("show", table, "--where", "year = 1907", "--columns", "title", "--json")).stdout).toBe(
      '{"title":"Film 7"}\n',
    );

    const query = "SELECT count() AS n, max(title) AS last FROM `my films` WHERE year < {year:Int64}";
    expect((await run("sql", clickhouse("default"), query, "--param", "year=1910")).stdout).toBe(
      " n  last\n──  ──────\n10  Film 9\n",
    );
    expect(await run("sql", clickhouse(), "SELECT nothing")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("nothing"),
    });
  });

  it("lands each row once across a kill -9", async () => {
    const { start, write, read, path } = await workspace();
    write("in.jsonl", jsonLines(films(3000)));
    const proxy = await startFaultProxy(server.url, { delayMs: 100 });
    onTestFinished(() => proxy.close());
    const args = [
      "copy",
      "in.jsonl",
      locator("clickhouse+http", proxy.url, "default/resumed"),
      "--checkpoint",
      "job",
      "--to",
      "batch_size=50",
    ];

    const { child, outcome } = start(args);
    const handled = () => (existsSync(path("job")) ? (JSON.parse(read("job")).states[0]?.handled ?? 0) : 0);
    await vi.waitFor(() => expect(handled()).toBeGreaterThan(100), { timeout: 30_000, interval: 130 });
    child.kill("SIGKILL");
    await outcome;
    expect(handled()).toBeLessThan(3000);

    proxy.delayMs = 0;
    expect(await start(args).outcome).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("in earlier runs"),
    });
    expect((await server.sql("SELECT count(), uniqExact(id) FROM resumed")).trim()).toBe("3000\t3000");
  });
});
