import { existsSync } from "node:fs";
import { QdrantClient } from "@qdrant/js-client-rest";
import { type QdrantServer, startFaultProxy, startHttpProxy, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { films, jsonLines, locator, workspace } from "./command.ts";

let server: QdrantServer;
let client: QdrantClient;

beforeAll(async () => {
  server = await startQdrant();
  client = new QdrantClient({ url: server.httpUrl, checkCompatibility: false });
});
afterAll(() => server.stop());

const grpc = (collection = "") => locator("qdrant+grpc", server.grpcUrl, collection);
const http = (collection = "") => locator("qdrant+http", server.httpUrl, collection);

async function points(collection: string) {
  return (await client.scroll(collection, { limit: 100_000, with_vector: true })).points;
}

describe("the command, with Qdrant", () => {
  it("loads stdin by its obvious columns, backs up, restores, and finds what was changed", async () => {
    const { run, start } = await workspace();

    const load = await start(["copy", "-", grpc("a%20b"), "--to", "distance=Dot"], {
      input: jsonLines(films(700)),
    }).outcome;
    expect(load).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('Using column "embedding" as the vector.'),
    });
    expect((await points("a b"))[699]).toEqual({
      id: 699,
      vector: films(700)[699]?.embedding,
      payload: { title: "Film 699", year: 1999 },
    });

    expect(await run("copy", http("a%20b"), "backup.parquet", "--verify")).toMatchObject({ code: 0 });
    expect(await run("copy", "backup.parquet", http("restored"), "--verify")).toMatchObject({ code: 0 });
    expect(await points("restored")).toEqual(await points("a b"));
    expect((await run("ls", grpc())).stdout).toContain("a b\nrestored\n");

    expect((await run("show", grpc("restored"), "--where", "year = 1999")).stderr).toContain("payload.year");

    await client.delete("restored", { points: [5] });
    await client.setPayload("restored", { points: [6], payload: { year: 1 }, wait: true });
    expect(await run("verify", grpc("a%20b"), grpc("restored"))).toMatchObject({
      code: 1,
      stdout: "1 missing from the target:\n  5\n1 different:\n  6: payload.year: expected 1906, found 1\n",
    });
  });

  it("refuses to copy a collection onto itself", async () => {
    const { run } = await workspace();
    expect(await run("copy", http("self"), http("self/"))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("are the same"),
    });
  });

  it("stops at ambiguous columns with flags that work, and writes nothing in a dry run", async () => {
    const { run, write } = await workspace();
    write("in.csv", 'id,title_vec,body_vec\n1,"[0.5, 1.5]","[2.5, 3.5]"\n');

    const { code, stderr } = await run("copy", "in.csv", grpc("two"));
    const flags = /(--to vector_fields=.*?) {3}/.exec(stderr)?.[1]?.split(" ") ?? [];
    expect(code).toBe(2);

    const dry = await run("copy", "in.csv", grpc("two"), ...flags, "--where", "id < 5", "--dry-run");
    expect(dry.stdout).toMatch(/Mapping: .*id_field=id.*Splits: +1.*Pushdown:.*Filtered here: id < 5/s);
    expect(await client.collectionExists("two")).toEqual({ exists: false });

    await run("copy", "in.csv", grpc("two"), ...flags, "--to", "distance=Dot");
    expect(await points("two")).toEqual([
      { id: 1, payload: {}, vector: { title_vec: [0.5, 1.5], body_vec: [2.5, 3.5] } },
    ]);
  });

  it("exits with 3 after rejects, and loads them with the same flags once they are mended", async () => {
    const { run, write, read } = await workspace();
    write("in.jsonl", `{oops\n${jsonLines([...films(3), { id: 3, embedding: [7.5] }])}`);

    expect(await run("copy", "in.jsonl", grpc("mended"), "--rejects", "bad.jsonl", "--verify")).toMatchObject(
      { code: 3 },
    );
    const [unparsed, short] = read("bad.jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect([unparsed, short]).toMatchObject([
      { position: 1, row: "{oops" },
      { position: 5, column: "embedding" },
    ]);

    const mended = jsonLines([{ ...short, row: films(4)[3] }]);
    write("bad.jsonl", mended);
    expect(await run("copy", "bad.jsonl", grpc("mended"), "--rejects", "bad.jsonl")).toMatchObject({
      code: 0,
    });
    expect([(await points("mended")).length, read("bad.jsonl")]).toEqual([4, mended]);
  });

  it("finishes after Ctrl-C and kill -9 with no generated id or reject lost or doubled", async () => {
    const { start, write, read, path } = await workspace();
    const rows = films(4000).map(({ id, embedding }) => ({
      n: id,
      embedding: id % 100 === 70 ? [0.5] : embedding,
    }));
    write("in.jsonl", jsonLines(rows));

    const proxy = await startFaultProxy(server.grpcUrl, { delayMs: 20 });
    onTestFinished(() => proxy.close());
    const target = locator("qdrant+grpc", proxy.url, "resumed");
    const args = [
      "copy",
      "in.jsonl",
      target,
      "--checkpoint",
      "job",
      "--rejects",
      "bad.jsonl",
      "--to",
      "batch_size=20",
    ];
    const handled = () => (existsSync(path("job")) ? (JSON.parse(read("job")).states[0]?.handled ?? 0) : 0);

    const interrupt = async (signal: NodeJS.Signals) => {
      const before = handled();
      const { child, outcome } = start([...args, "--to", "concurrency=1"]);
      await vi.waitFor(() => expect(handled()).toBeGreaterThan(before + 200), {
        timeout: 30_000,
        interval: 70,
      });
      child.kill(signal);
      return outcome;
    };
    expect(await interrupt("SIGINT")).toMatchObject({
      code: 130,
      stderr: expect.stringContaining("Run the same job again"),
    });
    await interrupt("SIGKILL");
    const confirmed = handled();

    const last = await start([...args, "--json", "--verify"]).outcome;
    expect(JSON.parse(last.stdout)).toMatchObject({
      written: 3960,
      rejected: 40,
      verification: { ok: true },
    });
    expect(JSON.parse(last.stdout).resumed).toBeGreaterThan(confirmed * 0.98);

    const rejected = read("bad.jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).row.n);
    const stored = (await points("resumed")).map(({ payload }) => payload?.n);
    expect([...stored, ...rejected].sort((a, b) => a - b)).toEqual(rows.map(({ n }) => n));
  });

  it("sends a key only to its own server, and keeps it out of messages and checkpoints", async () => {
    const { start, read } = await workspace();
    const locked = await startQdrant({ apiKey: "hunter2-key" });
    onTestFinished(() => locked.stop());
    const proxy = await startHttpProxy(server.httpUrl);
    onTestFinished(() => proxy.close());
    await client.createCollection("open", { vectors: {} });
    await client.upsert("open", { points: [{ id: 1, vector: {} }], wait: true });

    const args = [
      "copy",
      locator("qdrant+http", proxy.url, "open"),
      locator("qdrant+grpc", locked.grpcUrl, "locked"),
    ];
    const withKey = (KEY: string) =>
      start([...args, "--to", "api_key=env:KEY", "--checkpoint", "job", "--verify", "--debug"], {
        env: { KEY },
      }).outcome;

    const [wrong, right] = [await withKey("hunter2-wrong"), await withKey("hunter2-key")];
    expect([wrong.code, right.code]).toEqual([1, 0]);
    expect(proxy.requests.length).toBeGreaterThan(0);
    expect(JSON.stringify([wrong, right, read("job"), proxy.requests])).not.toContain("hunter2");
  });
});
