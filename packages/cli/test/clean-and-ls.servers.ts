import { once } from "node:events";
import { createServer, request } from "node:http";
import { QdrantClient } from "@qdrant/js-client-rest";
import { type QdrantServer, startClickHouse, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { films, jsonLines, locator, workspace } from "./command.ts";

let qdrant: QdrantServer;
let client: QdrantClient;

beforeAll(async () => {
  qdrant = await startQdrant();
  client = new QdrantClient({ url: qdrant.httpUrl, checkCompatibility: false });
});
afterAll(() => qdrant.stop());

/** Loads `target`, then kills an overwrite of it once `hasStaging` says that the overwrite has begun. */
async function killOverwrite(target: string, hasStaging: () => Promise<boolean>) {
  const { run, start, write } = await workspace();
  write("in.jsonl", jsonLines(films(200)));
  await run("copy", "in.jsonl", target);

  const { child, outcome } = start(["copy", "in.jsonl", target, "--mode", "overwrite", "--rate", "5"]);
  await vi.waitFor(async () => expect(await hasStaging()).toBe(true), { timeout: 60_000 });
  child.kill("SIGKILL");
  await outcome;
  return run;
}

it("clean lists the collection that a killed overwrite left, and removes it only with --yes", async () => {
  const names = async () => (await client.getCollections()).collections.map(({ name }) => name);
  const server = locator("qdrant+grpc", qdrant.grpcUrl);
  const run = await killOverwrite(`${server}films`, async () => (await names()).length === 2);
  const staging = (await names()).find((name) => name !== "films");

  expect(await run("clean", server)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(staging),
    stderr: expect.stringContaining("add --yes"),
  });
  expect(await names()).toHaveLength(2);

  const { stdout } = await run("clean", server, "--yes", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, leftovers: [{ name: staging, removed: true }] });
  expect(await names()).toEqual(["films"]);
  expect((await client.count("films")).count).toBe(200);
});

it("clean keeps a ClickHouse staging table that a job may still be using", async () => {
  const clickhouse = await startClickHouse();
  onTestFinished(() => clickhouse.stop());
  const countTables = async () => {
    const body = "SELECT count() FROM system.tables WHERE database = 'default'";
    return Number(await (await fetch(clickhouse.url, { method: "POST", body })).text());
  };

  const server = locator("clickhouse+http", clickhouse.url);
  const run = await killOverwrite(`${server}default/films`, async () => (await countTables()) === 2);

  expect(await run("clean", server, "--yes")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^default\.vecferry_staging_.* Kept: .*\n$/),
    stderr: "Removed 0 of 1 leftover.\n",
  });
  expect(await countTables()).toBe(2);
});

it("ls works under a gateway's path, and still tells a collection from a server", async () => {
  const gateway = createServer(({ url = "", method, headers }, response) => {
    if (!url.startsWith("/team/qdrant/")) return void response.writeHead(404).end();

    request(qdrant.httpUrl + url.slice("/team/qdrant".length), { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    ).end();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void gateway.close());
  await once(gateway, "listening");
  await client.createCollection("behind", { vectors: {} });

  const { run } = await workspace();
  const { stdout } = await run("ls", `qdrant+http://127.0.0.1:${gateway.address().port}/team/qdrant`);
  expect(stdout).toContain("behind\n");
  expect(await run("ls", locator("qdrant+http", qdrant.httpUrl, "behind"))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not a collection"),
  });
});
