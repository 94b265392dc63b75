import { existsSync, mkdirSync, renameSync } from "node:fs";
import { type QdrantServer, startPostgres, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { films, jsonLines, workspace } from "./command.ts";
import { point, points, type Rest, rest } from "./rest.ts";

let server: QdrantServer;
let qdrant: Rest;

beforeAll(async () => {
  server = await startQdrant({ cluster: true });
  qdrant = rest(server);
});
beforeEach(() => qdrant.clear());
afterAll(() => server.stop());

const NOTHING = { added: 0, changed: 0, deleted: 0 };

async function commands() {
  const space = await workspace();
  async function sync(...args: string[]) {
    const { code, stdout, stderr } = await space.run("sync", ...args, "--json");
    return { code, stderr, ...JSON.parse(stdout) };
  }
  return { ...space, sync };
}

/** The target lacks 0 and 1, has another 5, and also has 500. */
async function drifted(): Promise<[string, string]> {
  await qdrant.create("old", points(100));
  await qdrant.create("new", [
    ...points(100)
      .slice(2)
      .with(3, point(5, { stale: true })),
    point(500),
  ]);
  return [qdrant.grpc("old"), qdrant.http("new")];
}

it("counts in a dry run, writes what differs, and deletes only when asked", async () => {
  const { run, sync } = await commands();
  const sides = await drifted();
  const before = await qdrant.points("new");

  const dry = await run("sync", ...sides, "--delete", "--dry-run");
  expect(dry.stdout).toMatch(
    /^2 to add:\n {2}0\n {2}1\n1 to change:\n {2}5: .*stale.*\n1 to delete:\n {2}500\n$/,
  );
  expect(dry.stderr).toContain("2 added, 1 changed, 1 deleted, 0 extra, 97 unchanged");
  expect(await qdrant.points("new")).toEqual(before);

  expect(await sync(...sides)).toMatchObject({
    code: 0,
    added: 2,
    changed: 1,
    deleted: 0,
    extra: 1,
    unchanged: 97,
  });
  expect(await sync(...sides, "--delete")).toMatchObject({ ...NOTHING, deleted: 1, extra: 0 });
  expect(await qdrant.points("new")).toEqual(await qdrant.points("old"));
});

it("writes nothing in a second pass over Cosine vectors and doubles that Qdrant moves", async () => {
  const { sync, write } = await commands();
  const rows = films(300).map((film) => ({ ...film, score: Math.sqrt(film.id + 2) / 7e5 }));
  write("films.jsonl", jsonLines(rows));

  for (const [from, to] of [
    ["films.jsonl", qdrant.http("a")],
    [qdrant.grpc("a"), qdrant.http("b")],
  ]) {
    expect(await sync(from, to)).toMatchObject({ code: 0, added: 300 });
    expect(await sync(from, to, "--delete")).toMatchObject({ ...NOTHING, unchanged: 300, equal: true });
  }
  expect((await qdrant.info("b")).config.params.vectors.distance).toBe("Cosine");
});

it("deletes only within --where, and more than half of the target only with --force", async () => {
  const { sync, write } = await commands();
  await qdrant.create("new", points(10));
  write("few.jsonl", jsonLines([{ id: 1, title: "Film 1", tenant: 1, embedding: [1.1, 0.7, -1.3] }]));
  const sides = ["few.jsonl", qdrant.grpc("new"), "--delete"];

  expect(await sync(...sides)).toMatchObject({
    code: 1,
    error: { message: expect.stringContaining("--force") },
  });
  expect(await qdrant.points("new")).toHaveLength(10);

  expect(await sync(...sides, "--where", "tenant = 1")).toMatchObject({ deleted: 4, unchanged: 1 });
  expect((await qdrant.points("new")).map(({ id }) => id)).toEqual([0, 1, 2, 4, 6, 8]);
  expect(await sync(...sides, "--force")).toMatchObject({ deleted: 5 });
});

it("does not take a nested key or a payload's id for the id of the point when no source row meets --where", async () => {
  const { sync, write } = await commands();
  const rows = points(6).map(({ id, vector }) => ({ id, vector, doc: { id: Number(id) + 2 } }));
  await qdrant.create(
    "new",
    rows.map(({ doc, ...rest }) => ({ ...rest, payload: { doc, id: doc.id } })),
  );
  const ids = async () => (await qdrant.points("new")).map(({ id }) => id);
  write("docs.jsonl", jsonLines(rows.filter(({ doc }) => doc.id !== 3)));
  const sides = ["docs.jsonl", qdrant.grpc("new"), "--delete"];

  expect(await sync(...sides, "--where", "doc.id = 3")).toMatchObject({ code: 0, deleted: 1 });
  expect(await ids()).toEqual([0, 2, 3, 4, 5]);

  write("docs.jsonl", jsonLines([{ key: 0, id: 2, vector: [1, 2, 3] }]));
  const refused = await sync(...sides, "--to", "id_field=key", "--where", "id = 4");
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("uncertain place") });
  expect(await ids()).toEqual([0, 2, 3, 4, 5]);
});

it("deletes only among the rows that a filter of the target lets it see", async () => {
  const { sync, write } = await commands();
  await qdrant.create("new", points(6));
  write(
    "odd.jsonl",
    jsonLines([1, 3].map((id) => ({ id, title: `Film ${id}`, embedding: point(id).vector }))),
  );

  const filter = `filter=${JSON.stringify({ must: [{ key: "tenant", match: { value: 1 } }] })}`;
  const report = await sync("odd.jsonl", qdrant.grpc("new"), "--delete", "--set", "tenant=1", "--to", filter);
  expect(report).toMatchObject({ code: 0, deleted: 1, unchanged: 2 });
  expect((await qdrant.points("new")).map(({ id }) => id)).toEqual([0, 1, 2, 3, 4]);
});

it("deletes no rows that skip_rows drops, or that lie in a file that is passed over", async () => {
  const { sync, write, path } = await commands();
  const target = qdrant.grpc("new");
  mkdirSync(path("in"));
  write("in/a.csv", 'id,embedding\n1,"[1,0]"\n2,"[0,1]"\n');
  write("in/b.csv", 'id,embedding\n3,"[1,0]"\n');
  expect(await sync("in/", target)).toMatchObject({ added: 3 });

  const skipping = await sync("in/", target, "--delete", "--from", "skip_rows=1", "--from", "header=false");
  expect(skipping).toMatchObject({ code: 2, stderr: expect.stringContaining('"skip_rows" leaves rows out') });

  renameSync(path("in/b.csv"), path("in/b.part"));
  const passing = await sync("in/", target, "--delete");
  expect(passing).toMatchObject({ code: 1, stderr: expect.stringMatching(/b\.part.*none was deleted/) });
  expect(await qdrant.points("new")).toHaveLength(3);
});

it("deletes nothing after a reject", async () => {
  const { sync, write, read } = await commands();
  await qdrant.create("new", points(4));
  const rows = points(3).map(({ id, vector, payload }) => ({ id, embedding: vector, ...payload }));
  write("in.jsonl", `${jsonLines(rows)}{"id": 3, "embed\n`);

  const report = await sync("in.jsonl", qdrant.grpc("new"), "--delete", "--rejects", "bad.jsonl");
  expect(report).toMatchObject({ code: 3, deleted: 0, extra: 1, rejected: 1, unchanged: 3 });
  expect(report.stderr).toContain("deletion_withheld");
  expect(read("bad.jsonl")).toContain("embed");
  expect(await qdrant.points("new")).toHaveLength(4);
});

it("follows a point that moved to another shard key", async () => {
  const { sync } = await commands();
  await qdrant.create("old", [], { sharding_method: "custom" });
  for (const shard_key of ["eu", "us"]) await qdrant.call("PUT", "collections/old/shards", { shard_key });
  await qdrant.upsert("old", points(6), "eu");
  const sides = [qdrant.grpc("old"), qdrant.grpc("new"), "--delete"];
  expect(await sync(...sides)).toMatchObject({ added: 6 });

  await qdrant.remove("old", [2], "eu");
  await qdrant.upsert("old", [point(2)], "us");
  await qdrant.call("PUT", "collections/old/shards", { shard_key: "asia" });
  await qdrant.upsert("old", [point(9)], "asia");

  expect(await sync(...sides)).toMatchObject({ code: 0, unchanged: 5 });
  expect(await qdrant.points("new")).toEqual(await qdrant.points("old"));
});

it("keeps to one shard key of the target, and refuses a selector that hides the key", async () => {
  const { sync, write } = await commands();
  await qdrant.create("new", [], { sharding_method: "custom" });
  for (const shard_key of ["eu", "us"]) await qdrant.call("PUT", "collections/new/shards", { shard_key });
  await qdrant.upsert("new", points(4), "us");
  await qdrant.upsert("new", points(4).slice(1), "eu");
  write("eu.jsonl", jsonLines(points(3)));
  const sides = ["eu.jsonl", qdrant.grpc("new"), "--delete"];

  const refused = await sync(...sides, "--to", "shard_key_selector=eu");
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('includes "shard_key"') });

  write("eu.jsonl", jsonLines(points(3).map((each) => ({ ...each, shard_key: "eu" }))));
  const report = await sync(...sides, "--where", "shard_key = 'eu'");
  expect(report).toMatchObject({ code: 0, added: 1, deleted: 1, unchanged: 2 });
  const { count } = await qdrant.call("POST", "collections/new/points/count", { shard_key: "us" });
  expect(count).toBe(4);
});

it("watches until it is stopped, and reads only recent rows with --since-field", async () => {
  const { start } = await commands();
  await qdrant.create(
    "old",
    points(50).map((_, id) => point(id, { version: id })),
  );
  const flags = ["--watch", "0.1", "--since-field", "payload.version", "--since-overlap", "2", "--json"];
  const { child, outcome } = start(["sync", qdrant.grpc("old"), qdrant.grpc("new"), ...flags]);
  const caughtUp = () =>
    vi.waitFor(async () => expect(await qdrant.points("new")).toEqual(await qdrant.points("old")), 60_000);
  let log = "";
  child.stderr.on("data", (text) => (log += text));

  await vi.waitFor(() => expect(log).toContain("Pass 3, from 47 on"), 60_000);
  await qdrant.upsert("old", [point(3, { version: 50 })]);
  await caughtUp();
  await vi.waitFor(
    () => expect(log).toMatch(/from 47 on: 0 added, 1 changed, 0 deleted, 0 extra, 3 unchanged/),
    60_000,
  );
  child.kill("SIGTERM");

  const { code, stdout } = await outcome;
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, added: 50, changed: 1 });
});

it("syncs into pgvector and back out of it", async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  const { run, sync, write } = await commands();
  const table = `${postgres.url}/films`;

  write("films.jsonl", jsonLines(films(20)));
  expect(await run("copy", "films.jsonl", table, "--to", "primary_key=id")).toMatchObject({ code: 0 });
  expect(await sync(table, qdrant.grpc("films"))).toMatchObject({ added: 20 });

  write(
    "films.jsonl",
    jsonLines(
      films(21)
        .with(4, { ...films(5)[4], title: "Revised" })
        .slice(1),
    ),
  );
  const counts = { code: 0, added: 1, changed: 1, deleted: 1, unchanged: 18 };
  expect(await sync("films.jsonl", table, "--delete")).toMatchObject(counts);
  expect(await sync(table, qdrant.grpc("films"), "--delete")).toMatchObject(counts);
  expect((await qdrant.points("films"))[3]).toMatchObject({ id: 4, payload: { title: "Revised" } });
});

it("refuses a target that cannot delete, and rows that get no key", async () => {
  const { sync, write, path } = await commands();
  write("in.jsonl", jsonLines([{ text: "a", embedding: [1.5, 2, 3] }]));

  const toFile = await sync("in.jsonl", "out.parquet");
  expect(toFile).toMatchObject({ code: 2, stderr: expect.stringContaining("has a key and can delete") });
  expect(existsSync(path("out.parquet"))).toBe(false);

  const keyless = await sync("in.jsonl", qdrant.grpc("new"));
  expect(keyless).toMatchObject({ code: 2, stderr: expect.stringContaining("pairs rows by their key") });
});
