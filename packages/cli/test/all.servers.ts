import { existsSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { type QdrantServer, startHttpProxy, startQdrant, startS3 } from "@vecferry/testkit";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { locator, workspace } from "./command.ts";
import { point, points, type Rest, rest } from "./rest.ts";

let servers: QdrantServer[];
let old: Rest;
let fresh: Rest;

beforeAll(async () => {
  const options = { cluster: true, env: { QDRANT__CLUSTER__CONSENSUS__TICK_PERIOD_MS: "20" } };
  servers = await Promise.all([startQdrant(options), startQdrant(options)]);
  [old, fresh] = servers.map(rest);
});
beforeEach(() => Promise.all([old.clear(), fresh.clear()]));
afterAll(() => Promise.all(servers.map((server) => server.stop())));

const MANIFEST = "vecferry-backup.json";

async function commands(env?: Record<string, string>) {
  const space = await workspace();
  async function all(...args: string[]) {
    const { code, stdout, stderr } = await space.start([...args, "--all", "--json"], { env }).outcome;
    return { code, stderr, ...JSON.parse(stdout) };
  }
  const files = (folder: string) => readdirSync(space.path(folder)).sort();
  return { ...space, all, files };
}

/** All that a client can see of a server under the given names. */
async function contents(server: Rest, names: string[]) {
  const described = names.map(async (name) => {
    const { config, payload_schema } = await server.info(name);
    const { local_shards } = await server.call("GET", `collections/${encodeURIComponent(name)}/cluster`);
    const shardKeys = local_shards.map(({ shard_key }) => shard_key).sort();
    return { name, config, payload_schema, shardKeys, points: await server.points(name) };
  });
  return Promise.all(described);
}

async function expectEqualServers() {
  const names = await old.names();
  expect(await fresh.names()).toEqual(names);
  expect(await fresh.aliases()).toEqual(await old.aliases());
  expect(await contents(fresh, names)).toEqual(await contents(old, names));
}

/** Collections with settings, an index, shard keys, aliases, and no points. */
async function furnish() {
  await old.create("films", points(50), { hnsw_config: { m: 24 }, on_disk_payload: false });
  await old.call("PUT", "collections/films/index?wait=true", {
    field_name: "tenant",
    field_schema: "integer",
  });
  await old.alias("live", "films");
  await old.alias("Größe 1", "films");

  await old.create("empty", [], { sparse_vectors: { words: { modifier: "idf" } } });
  await old.alias("next", "empty");

  await old.create("tenants", [], { sharding_method: "custom" });
  for (const shard_key of ["eu", "us", "unused"])
    await old.call("PUT", "collections/tenants/shards", { shard_key });
  await old.upsert("tenants", points(4), "eu");
  await old.upsert("tenants", [point(7)], "us");
}

async function twoCollections() {
  await old.create("a", points(10));
  await old.create("b", points(20));
  await old.alias("live", "a");
}

describe("copy --all", () => {
  it("moves every collection with its settings, indexes, shard keys and aliases", async () => {
    const { run, all } = await commands();
    await furnish();

    const dry = await run("copy", old.grpc(), fresh.http(), "--all", "--dry-run");
    expect(dry.stderr).toMatch(/films +would create +50 +Größe 1, live/);
    expect(await fresh.names()).toEqual([]);

    const { code, stderr } = await run(
      "copy",
      old.grpc(),
      fresh.http(),
      "--all",
      "--verify",
      "--from",
      "page_size=7",
    );
    expect(stderr).toMatch(
      /empty +copied +0 +next\n.*\ntenants +copied +5\nCopied 3 collections with 55 rows/,
    );
    expect(code).toBe(0);
    await expectEqualServers();
    expect(await all("verify", old.http(), fresh.grpc())).toMatchObject({ code: 0, ok: true });
  });

  it("backs a server up to a folder, and restores it", async () => {
    const { all, files } = await commands();
    await furnish();

    expect(await all("copy", old.grpc(), "back[1] up")).toMatchObject({ code: 0, written: 55 });
    expect(files("back[1] up")).toEqual(["empty.parquet", "films.parquet", "tenants.parquet", MANIFEST]);
    expect(await all("verify", old.grpc(), "back[1] up")).toMatchObject({ code: 0 });

    expect(await all("copy", "back[1] up/", fresh.grpc())).toMatchObject({ code: 0, written: 55 });
    await expectEqualServers();
  });

  it("keeps a backup on S3, and syncs from it", async () => {
    const s3 = await startS3();
    onTestFinished(() => s3.stop());
    const { all } = await commands(s3.env);
    const folder = `s3://${s3.bucket}/nightly`;
    await twoCollections();

    expect(await all("copy", old.grpc(), folder)).toMatchObject({ code: 0 });
    await old.upsert("a", [point(77)]);
    expect(await all("copy", old.grpc(), `${folder}/`, "--mode", "overwrite")).toMatchObject({ code: 0 });
    expect(await all("sync", folder, fresh.grpc())).toMatchObject({ code: 0, added: 31 });
    await expectEqualServers();
  });

  it("gives any collection a file of its own, directly in the folder", async () => {
    const { all, files } = await commands();
    const names = [
      "Films",
      "films",
      "films.2",
      "..x",
      "100% #1 [a]",
      "七人の侍",
      "nul",
      "-rf",
      "collections",
      "é".repeat(120),
    ];
    for (const [id, name] of names.entries()) await old.create(name, [point(id)]);

    expect(await all("copy", old.http(), "backup")).toMatchObject({ code: 0 });
    expect(files(".")).toEqual(["backup"]);
    expect(files("backup").filter((file) => /^[a-z\d][a-z\d.-]{0,99}$/.test(file))).toHaveLength(
      names.length + 1,
    );

    expect(await all("copy", "backup", fresh.http())).toMatchObject({ code: 0 });
    await expectEqualServers();
  });

  it("moves an overwritten collection under its known name, and leaves a killed job's leftover behind", async () => {
    const { run, all } = await commands();
    await twoCollections();
    await run("copy", old.grpc("b"), old.grpc("a"), "--mode", "overwrite");
    await old.create("b__vecferry_0123456789ab", points(3));
    expect((await old.aliases()).a).toMatch(/^a__vecferry_/);

    expect(await all("copy", old.grpc(), fresh.grpc())).toMatchObject({ code: 0 });
    expect(await fresh.names()).toEqual(["a", "b"]);
    expect(await fresh.aliases()).toEqual({ live: "a" });

    for (const id of [100, 101]) {
      await old.upsert("a", [point(id)]);
      expect(await all("copy", old.grpc(), fresh.grpc(), "--mode", "overwrite")).toMatchObject({ code: 0 });
      expect(await fresh.points("live")).toEqual(await old.points("live"));
    }
    expect(await fresh.names()).toHaveLength(2);
    expect(await all("verify", old.grpc(), fresh.grpc())).toMatchObject({ code: 0 });
  });

  it("goes on after a collection fails, says which, and resumes from one checkpoint", async () => {
    const { run, all, files } = await commands();
    await twoCollections();
    await fresh.create("a", [], { vectors: { size: 9, distance: "Dot" } });
    const job = ["copy", old.grpc(), fresh.grpc(), "--checkpoint", "job"];

    const { code, stderr } = await run(...job, "--all");
    expect(stderr).toMatch(/Error: a: .*\n(.*\n)+a +FAILED\nb +copied +20\n.*Failed: "a"/);
    expect(code).toBe(1);
    expect(await fresh.aliases()).toEqual({});
    expect(await all(...job, "--drop", "payload.title")).toMatchObject({ error: { code: "mismatch" } });

    await fresh.drop("a");
    await fresh.create("a", []);
    const { collections } = await all(...job);
    expect(collections).toMatchObject([{ status: "finished" }, { status: "already_finished", written: 20 }]);
    await expectEqualServers();
    expect(files(".")).toEqual(["job"]);
    expect((await run(...job, "--all")).stderr).toContain("Earlier runs had finished 2 of them");
  });

  it("gives each collection a rejects file of its own", async () => {
    const { all, read } = await commands();
    await twoCollections();
    await fresh.create("b", [], { vectors: { size: 9, distance: "Dot" } });

    const report = await all("copy", old.grpc(), fresh.grpc(), "--rejects", "bad.jsonl");
    expect(report).toMatchObject({ code: 3, written: 10, rejected: 20 });
    expect(read("bad.b.jsonl").trim().split("\n")).toHaveLength(20);
  });

  it("takes no alias away from another collection of the target, unless it overwrites", async () => {
    const { all } = await commands();
    await twoCollections();
    await fresh.create("theirs", points(1));
    await fresh.alias("live", "theirs");

    const { collections } = await all("copy", old.grpc(), fresh.grpc());
    expect(collections).toMatchObject([{ error: { code: "already_exists" } }, { ok: true }]);
    expect(await fresh.aliases()).toEqual({ live: "theirs" });

    const { code, stderr } = await all(
      "copy",
      old.grpc(),
      fresh.grpc(),
      "--mode",
      "overwrite",
      "--match",
      "a",
    );
    expect([code, stderr]).toEqual([0, expect.stringContaining("alias_moved")]);
    expect(await fresh.points("live")).toHaveLength(10);
    expect(await fresh.points("theirs")).toHaveLength(1);
  });

  it("does not write one collection into another through an alias of the target", async () => {
    const { all } = await commands();
    await twoCollections();
    await fresh.create("b", []);
    await fresh.alias("a", "b");

    const { collections } = await all("sync", old.grpc(), fresh.grpc(), "--match", "!b");
    expect(collections).toMatchObject([{ name: "a", error: { code: "refused" } }]);
    expect(await fresh.points("b")).toEqual([]);
  });
});

describe("a backup", () => {
  it("is replaced only when asked, only within --match, and only if every collection was saved", async () => {
    const { all, read, files } = await commands();
    await twoCollections();
    await old.create("c", points(1));
    await all("copy", old.grpc(), "backup");
    const first = read(`backup/${MANIFEST}`);
    const entries = () => JSON.parse(read(`backup/${MANIFEST}`)).collections;

    await old.upsert("a", [point(50)]);
    await old.drop("c");
    expect(await all("copy", old.grpc(), "backup")).toMatchObject({
      code: 1,
      error: { code: "already_exists" },
    });

    const proxy = await startHttpProxy(servers[0].httpUrl);
    onTestFinished(proxy.close);
    proxy.arm(
      { kind: "status", status: 403 },
      { when: ({ path }) => path.includes("/b/points"), times: Infinity },
    );
    const broken = await all("copy", locator("qdrant+http", proxy.url), "backup", "--mode", "overwrite");
    expect(broken).toMatchObject({ code: 1, collections: [{ ok: true }, { ok: false }] });
    expect(read(`backup/${MANIFEST}`)).toBe(first);
    expect(await all("copy", "backup", fresh.grpc())).toMatchObject({ code: 0, written: 31 });

    await all("copy", old.grpc(), "backup", "--mode", "overwrite", "--match", "a");
    expect(entries()).toMatchObject([
      { name: "a", rows: 11, aliases: ["live"] },
      { name: "b" },
      { name: "c" },
    ]);

    const { stderr } = await all("copy", old.grpc(), "backup", "--mode", "overwrite");
    expect(stderr).toContain("collections_left_backup");
    expect(files("backup")).toEqual(["a.parquet", "b.2.parquet", MANIFEST]);
    expect(await all("verify", old.grpc(), "backup")).toMatchObject({ code: 0 });
  });

  it("is neither recorded nor restored with a file that is gone or has other rows", async () => {
    const { all, run, path } = await commands();
    await twoCollections();
    await all("copy", old.grpc(), "backup", "--checkpoint", "job", "--match", "a");
    renameSync(path("backup/a.parquet"), path("a.parquet"));
    const resume = () => all("copy", old.grpc(), "backup", "--checkpoint", "job");
    expect(await resume()).toMatchObject({ code: 1, stderr: expect.stringContaining("is gone") });

    renameSync(path("a.parquet"), path("backup/a.parquet"));
    expect(await resume()).toMatchObject({ code: 0 });
    await fresh.create("a", points(10));
    await run("copy", old.grpc("a"), "backup/a.parquet", "--limit", "8", "--mode", "overwrite");
    expect(await all("sync", "backup", fresh.grpc(), "--delete")).toMatchObject({
      code: 1,
      collections: [{ error: { message: expect.stringContaining("has 8 rows") } }, { ok: true }],
    });
    expect(await fresh.points("a")).toHaveLength(10);
  });

  it("cannot lead outside its folder, and is refused without its manifest", async () => {
    const { all, read, write, path } = await commands();
    await old.create("a", points(3));
    await all("copy", old.grpc(), "backup");
    const manifest = read(`backup/${MANIFEST}`);
    renameSync(path("backup/a.parquet"), path("outside.parquet"));

    for (const file of ["../outside.parquet", path("outside.parquet"), "*.parquet"]) {
      write(`backup/${MANIFEST}`, manifest.replace("a.parquet", file));
      expect(await all("copy", "backup", fresh.grpc())).toMatchObject({ error: { code: "corrupt_input" } });
    }
    expect(await all("copy", old.grpc(), "backup", "--mode", "overwrite")).toMatchObject({ code: 1 });
    expect(existsSync(path("outside.parquet"))).toBe(true);

    write(`backup/${MANIFEST}`, manifest);
    symlinkSync(path("outside.parquet"), path("backup/a.parquet"));
    expect(await all("copy", "backup", fresh.grpc())).toMatchObject({
      collections: [{ error: { code: "refused" } }],
    });

    write(`backup/${MANIFEST}`, manifest.replace('"vecferry_backup": 1', '"vecferry_backup": 2'));
    expect(await all("copy", "backup", fresh.grpc())).toMatchObject({ error: { code: "unsupported" } });
    expect((await all("copy", ".", fresh.grpc())).stderr).toContain("holds no finished backup");
    expect(await fresh.names()).toEqual([]);
  });
});

it("verify --all finds rows, aliases and collections that differ", async () => {
  const { run, all } = await commands();
  await twoCollections();
  await old.create("c", []);
  await fresh.create("a", points(10));
  await fresh.create("b", points(19));
  await fresh.create("theirs", []);

  const { code, stdout, stderr } = await run("verify", old.grpc(), fresh.grpc(), "--all");
  expect(stdout).toBe('a:\n  The target lacks the alias "live".\nb:\n  1 missing from the target:\n    19\n');
  expect(stderr).toContain('Failed: "c". Only the target has "theirs".');
  expect(code).toBe(1);

  await all("sync", old.grpc(), fresh.grpc(), "--delete");
  expect(await all("verify", old.grpc(), fresh.grpc())).toMatchObject({
    code: 1,
    extraCollections: ["theirs"],
  });
  expect(await all("verify", old.grpc(), fresh.grpc(), "--allow-extra")).toMatchObject({ code: 0 });
});

it("refuses wrong usage before it writes anything", async () => {
  const { run, files } = await commands();
  await twoCollections();
  const cases: [string[], number, string][] = [
    [["copy", old.grpc(), fresh.grpc(), "--match", "a"], 2, "needs --all"],
    [["copy", old.grpc("a"), fresh.grpc(), "--all"], 2, "must name a server"],
    [["copy", old.grpc(), old.grpc(), "--all"], 2, "are the same"],
    [["copy", old.grpc(), fresh.grpc(), "--all", "--to", "batch_sise=1"], 2, "batch_size"],
    [["copy", old.grpc(), "backup", "--all", "--match", "x*"], 1, 'such as "a", "b"'],
    [["copy", fresh.grpc(), "backup", "--all"], 1, "has no collections"],
    [["sync", old.grpc(), "backup", "--all"], 2, "cannot be the target of sync"],
  ];

  for (const [args, code, message] of cases) {
    expect(await run(...args)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  }
  expect([await fresh.names(), files(".")]).toEqual([[], []]);
});

it("migrates a server while a writer keeps upserting and deleting", async () => {
  const { all, start } = await commands();
  await furnish();
  await old.create("busy", points(3000));

  let writes = 0;
  let writing = true;
  const writer = (async () => {
    for (; writing; writes++) {
      await old.upsert("busy", [point((writes * 37) % 3000, { revision: writes }), point(3000 + writes)]);
      await old.remove("busy", [(writes * 101) % 3000]);
      await old.upsert("live", [point(writes % 60, { revision: writes })]);
      await sleep(10);
    }
  })();
  onTestFinished(() => {
    writing = false;
    return writer;
  });

  const sides = [old.grpc(), fresh.grpc()];
  expect(await all("copy", ...sides, "--from", "page_size=100", "--rate", "3000")).toMatchObject({ code: 0 });

  const watch = start(["sync", ...sides, "--all", "--delete", "--watch", "0.1", "--json"]);
  await old.create("films_v2", points(5));
  await old.alias("next", "films_v2");
  await vi.waitFor(async () => expect((await fresh.aliases()).next).toBe("films_v2"), 60_000);
  let log = "";
  watch.child.stderr.on("data", (text) => (log += text));
  await vi.waitFor(() => expect(log).toContain("Pass "), 60_000);
  watch.child.kill("SIGINT");

  const { code, stdout } = await watch.outcome;
  const caughtUp = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(Math.min(caughtUp.added, caughtUp.changed, caughtUp.deleted)).toBeGreaterThan(0);

  const behind = writes + 2;
  await vi.waitFor(() => expect(writes).toBeGreaterThan(behind), 60_000);
  writing = false;
  await writer;

  expect(await all("sync", ...sides, "--delete")).toMatchObject({ code: 0, equal: false });
  await expectEqualServers();
  expect(await all("sync", ...sides, "--delete", "--until-equal")).toMatchObject({ passes: 1, equal: true });
});
