import { join } from "node:path";
import { copy } from "@vecferry/pipeline";
import {
  CLICKHOUSE_VERSIONS,
  type ClickHouseCluster,
  type ClickHouseServer,
  createTempFolder,
  memorySource,
  startClickHouseCluster,
} from "@vecferry/testkit";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { codes, fixture, isInsert, PASSWORD, range, STRICT_ACCESS, says } from "./fixture.ts";

const CLUSTER = "test_cluster";
const SHARD = "first_shard";

/** Every job here runs with the grants that docs/clickhouse-production.md lists, and no others. */
const GRANTS = [
  ...["default", "mirrored", "fresh"].map(
    (database) => `SELECT, INSERT, CREATE TABLE, DROP TABLE, ALTER, TRUNCATE ON ${database}.*`,
  ),
  "CREATE DATABASE ON fresh.*",
  ...["MergeTree", "ReplicatedMergeTree", "ReplicatedReplacingMergeTree", "Distributed"].map(
    (engine) => `TABLE ENGINE ON ${engine}`,
  ),
  "CLUSTER, REMOTE, CREATE TEMPORARY TABLE ON *.*",
  ...["clusters", "replicas", "replication_queue", "zookeeper"].map((table) => `SELECT ON system.${table}`),
];

const rowsOf = (...ids: number[]) => ids.map((id) => ({ id }));

describe.each(CLICKHOUSE_VERSIONS)("two shards of two replicas of ClickHouse %s", (version) => {
  let cluster: ClickHouseCluster;
  const node = (at: number) => cluster.nodes[at] as ClickHouseServer;
  const house = fixture(() => node(0));

  beforeAll(async () => {
    cluster = await startClickHouseCluster({
      version,
      shards: 2,
      replicas: 2,
      password: PASSWORD,
      users: { writer: { grants: GRANTS } },
      config: STRICT_ACCESS,
    });
  });
  afterAll(() => cluster?.stop());
  afterEach(async () => {
    const left = `SELECT name FROM clusterAllReplicas(${CLUSTER}, system.tables) WHERE name LIKE 'vecferry%'`;
    const names = await house.sql(left);
    for (const name of new Set(names.split("\n").filter(Boolean)))
      await house.sql(`DROP TABLE IF EXISTS ${name} ON CLUSTER ${CLUSTER} SYNC`);
    expect(names).toBe("");
  });

  /** What each of the first servers answers, at once and without waiting for replication. */
  const onEach = (sql: string, servers = 4) =>
    Promise.all(cluster.nodes.slice(0, servers).map((each) => each.sql(sql)));
  const ids = (table: string, servers?: number) =>
    onEach(`SELECT arraySort(groupArray(id)) FROM ${table}`, servers);
  const sync = (table: string, servers?: number) => onEach(`SYSTEM SYNC REPLICA ${table}`, servers);
  const exists = (table: string) => onEach(`EXISTS TABLE ${table}`);

  /** A table on both replicas of the first shard, which holds the id 99. */
  async function replicated(path = "/tables/{shard}/NAME"): Promise<string> {
    const name = house.newName();
    await house.sql(
      `CREATE TABLE ${name} ON CLUSTER ${SHARD} (id UInt32) ENGINE = ReplicatedMergeTree('${path.replace("NAME", name)}', '{replica}') ORDER BY id`,
      `INSERT INTO ${name} VALUES (99)`,
    );
    await sync(name, 2);
    return name;
  }

  /** A Distributed table over replicated ones, which holds `values`. */
  async function sharded({
    columns = "id UInt32",
    engine = "MergeTree",
    args = "",
    keys = "ORDER BY id",
    by = "id",
    values = "(98), (99)",
  } = {}) {
    const table = house.newName();
    const local = `${table}_local`;
    await house.sql(
      `CREATE TABLE ${local} ON CLUSTER ${CLUSTER} (${columns}) ENGINE = Replicated${engine}('/tables/{shard}/${local}', '{replica}'${args}) ${keys}`,
      `CREATE TABLE ${table} ON CLUSTER ${CLUSTER} AS ${local} ENGINE = Distributed(${CLUSTER}, default, ${local}, ${by})`,
    );
    if (values) await insert(table, values);
    await sync(local);
    return { table, local };
  }

  const insert = (table: string, values: string) =>
    house.sql(`INSERT INTO ${table} SETTINGS distributed_foreground_insert = 1 VALUES ${values}`);

  describe("a replicated table", () => {
    it.each([
      ["without a cluster", undefined, {}],
      ["on a cluster", undefined, { cluster: SHARD }],
      ["whose path holds its UUID", "/tables/{uuid}/{shard}", { cluster: SHARD }],
      ["with a new sorting key", undefined, { cluster: SHARD, order_by: "id % 2, id" }],
    ])("is overwritten on every replica, and stays replicated, %s", async (_, path, options) => {
      const table = await replicated(path);

      for (const id of [1, 2]) {
        expect(codes(await house.write(rowsOf(id), { table, mode: "overwrite", ...options }))).toEqual([]);
        expect(await ids(table, 2)).toEqual([`[${id}]`, `[${id}]`]);
      }
      await node(1).sql(`INSERT INTO ${table} VALUES (3)`);
      await sync(table, 2);
      expect(await ids(table, 2)).toEqual(["[2,3]", "[2,3]"]);
    });

    it("is overwritten although it has never had a row", async () => {
      const table = await house.table(
        "(id UInt32) ENGINE = ReplicatedMergeTree('/tables/unused', '{replica}') ORDER BY id",
      );
      for (const rows of [[], rowsOf(1)]) await house.write(rows, { table, mode: "overwrite" });
      expect(await ids(table, 1)).toEqual(["[1]"]);
    });

    it("is not redefined on one replica alone", async () => {
      const table = await replicated();
      await expect(house.write(rowsOf(1), { table, mode: "overwrite", order_by: "id % 2" })).rejects.toThrow(
        'Give "cluster"',
      );
      expect(await ids(table, 2)).toEqual(["[99]", "[99]"]);
    });

    it("keeps its old rows everywhere until a lagging replica has fetched the new ones", async () => {
      const table = await replicated("/tables/{uuid}/{shard}");
      const statuses: unknown[] = [];
      const sink = house.sink({ table, cluster: SHARD, mode: "overwrite" });
      let staging = "";

      const job = copy({
        from: memorySource(rowsOf(1)),
        to: {
          ...sink,
          async open(...args) {
            [staging = ""] = await house.leftovers();
            await node(1).sql(`SYSTEM STOP FETCHES ${staging}`);
            return sink.open(...args);
          },
        },
        on_progress: ({ status }) => statuses.push(status),
      });
      await vi.waitFor(() => expect(statuses.join()).toContain("waiting for replicas"), { timeout: 60_000 });
      expect(await ids(table, 2)).toEqual(["[99]", "[99]"]);

      await node(1).sql(`SYSTEM START FETCHES ${staging}`);
      await job;
      expect(await ids(table, 2)).toEqual(["[1]", "[1]"]);
    });

    it("is read with a notice from a replica that lags", async () => {
      const table = await replicated();
      await house.sql(`SYSTEM STOP FETCHES ${table}`);
      await node(1).sql(`INSERT INTO ${table} VALUES (3)`);
      await house.sql(`SYSTEM SYNC REPLICA ${table} PULL`);

      expect(await house.copyOut({ table })).toMatchObject({
        written: 1,
        notices: [{ code: "read_may_be_stale" }],
      });
    });
  });

  describe("a Replicated database", () => {
    beforeAll(() =>
      house.sql(
        `CREATE DATABASE mirrored ON CLUSTER ${SHARD} ENGINE = Replicated('/databases/mirrored', '{shard}', '{replica}')`,
      ),
    );

    it("has a new or overwritten table's rows on every replica", async () => {
      const place = { database: "mirrored", table: house.newName(), create_table: true };
      const name = `mirrored.${place.table}`;

      await house.write(rowsOf(1), place);
      await expect.poll(() => ids(name, 2), { timeout: 60_000 }).toEqual(["[1]", "[1]"]);

      for (const [id, options] of [{}, { order_by: "id" }, { engine: "ReplacingMergeTree" }].entries()) {
        await house.write(rowsOf(id), { ...place, mode: "overwrite", ...options });
        expect(await ids(name, 2)).toEqual([`[${id}]`, `[${id}]`]);
      }

      await house.write(rowsOf(7), { ...place, overwrite_where: "id > 5" });
      expect(await ids(name, 2)).toEqual(["[2,7]", "[2,7]"]);
    });
  });

  describe("a Distributed table", () => {
    it("is copied as merged", async () => {
      const { table, local } = await sharded({
        columns: "id UInt32, version UInt8",
        engine: "ReplacingMergeTree",
        args: ", version",
        values: "(1, 1), (2, 1)",
      });
      await onEach(`SYSTEM STOP MERGES ${local}`);
      await insert(table, "(1, 2), (2, 2)");
      await sync(local);

      const { rows, notices } = await house.copyOut({ table, numPartitions: 2 });
      expect([rows.map((row) => row.version), notices]).toEqual([[2, 2], []]);
    });

    it.each([
      ["as it is", {}],
      ["with a new sorting key", { order_by: "id % 3, id" }],
    ])("is overwritten on every server, %s", async (_, options) => {
      const { table, local } = await sharded();
      const to = house.sink({ table, mode: "overwrite", ...options });

      await copy({ from: memorySource(rowsOf(1, 3)), to, verify: house.source({ table }) });
      expect(await ids(local)).toEqual(["[]", "[]", "[1,3]", "[1,3]"]);
      expect(await ids(table)).toEqual(Array(4).fill("[1,3]"));
    });

    it.each(["id", "rand()"])("sharded by %s takes overwrite_where", async (by) => {
      const { table, local } = await sharded({
        by,
        keys: "PARTITION BY intDiv(id, 10) ORDER BY id",
        values: "(1), (2), (11), (12), (13), (14), (21)",
      });
      await house.write(rowsOf(15, 16), { table, overwrite_where: "id > 12" });

      expect(await ids(table)).toEqual(Array(4).fill("[1,2,11,12,15,16]"));
      const [first, second, third, fourth] = await ids(local);
      expect([second, fourth]).toEqual([first, third]);
    });

    it("lets a new row replace one that overwrite_where would keep under the same key", async () => {
      const { table } = await sharded({
        columns: "id UInt32, tag String",
        engine: "ReplacingMergeTree",
        values: "(1, 'b'), (2, 'b'), (3, 'a'), (4, 'b')",
      });
      await house.write([{ id: 2, tag: "a" }], { table, overwrite_where: "tag = 'a'" });

      const rows = await onEach(`SELECT arraySort(groupArray((id, tag))) FROM ${table} FINAL`);
      expect(rows).toEqual(Array(4).fill("[(1,'b'),(2,'a'),(4,'b')]"));
    });

    it("keeps its old rows if an overwrite fails", async () => {
      const { table, local } = await sharded();
      const proxy = await house.faulty(
        { kind: "status", status: 400 },
        says(`\`${local}\` ON CLUSTER \`${CLUSTER}\` REPLACE`),
      );

      await expect(house.write(rowsOf(1, 2), { url: proxy.url, table, mode: "overwrite" })).rejects.toThrow(
        "400",
      );
      expect(await ids(local)).toEqual(["[98]", "[98]", "[99]", "[99]"]);
    });

    it.each(["id", "rand()"])("sharded by %s takes a retried or resumed insert once", async (by) => {
      const { table, local } = await sharded({ by, values: "" });
      const folder = createTempFolder();
      onTestFinished(() => folder.remove());

      const proxy = await house.faulty({ kind: "lose_reply" }, isInsert, 2, 3);
      const run = (max_retries: number) =>
        copy({
          from: memorySource(rowsOf(...range(100)), { batchRows: 10 }),
          to: house.sink({ url: proxy.url, table, batch_size: 10, concurrency: 1, max_retries }),
          checkpoint: join(folder.path, "checkpoint"),
        });

      await expect(run(0)).rejects.toMatchObject({ transient: true });
      expect(await run(1)).toMatchObject({ written: 100, resumed: 30 });
      await sync(local);
      expect([proxy.struck, await house.sql(`SELECT count(), uniqExact(id) FROM ${table}`)]).toEqual([
        2,
        "100\t100",
      ]);
    });

    it("gets no column for a null list, which is a reject", async () => {
      const local = house.newName();
      await house.write([{ id: 1, tags: ["a"] }], { table: local, cluster: CLUSTER, create_table: true });
      const table = await house.table(
        `AS ${local} ENGINE = Distributed(${CLUSTER}, default, ${local}, rand())`,
      );

      expect(await house.write([{ id: 2, tags: null }], { table })).toMatchObject({
        rejects: [{ column: "tags" }],
      });
      expect(await house.sql(`SELECT * FROM ${table}`)).toBe("1\t['a']");
    });

    it("loses its rows on every server to deleteWhere and truncateTable", async () => {
      const { table, local } = await sharded({ values: "(1), (2), (3), (4)" });

      await house.catalog().deleteWhere(table, "id < {first:UInt8}", { params: { first: 3 } });
      expect(await ids(local)).toEqual(["[4]", "[4]", "[3]", "[3]"]);
      await house.catalog().truncateTable(table);
      expect(await ids(local)).toEqual(Array(4).fill("[]"));
    });

    it("is not overwritten through one shard's table", async () => {
      const { local } = await sharded();
      await expect(
        house.write(rowsOf(1), { table: local, cluster: CLUSTER, mode: "overwrite" }),
      ).rejects.toThrow("leave the others empty");
    });
  });

  describe("the option cluster", () => {
    it("creates, empties and drops a table on every server", async () => {
      const [catalog, table] = [house.catalog({ cluster: CLUSTER }), house.newName()];
      await catalog.createTable(table, { columns: [{ name: "id", type: "UInt32" }], order_by: "id" });

      for (const at of [0, 2]) await node(at).sql(`INSERT INTO ${table} VALUES (1), (2)`);
      await catalog.deleteWhere(table, "id = 1");
      expect(await ids(table)).toEqual(Array(4).fill("[2]"));
      await catalog.truncateTable(table);
      expect(await ids(table)).toEqual(Array(4).fill("[]"));
      await catalog.dropTable(table);
      expect(await exists(table)).toEqual(Array(4).fill("0"));
    });

    it("makes a job's new table and database on every replica", async () => {
      const place = {
        database: "fresh",
        table: "films",
        cluster: SHARD,
        create_table: true,
        mode: "overwrite",
      } as const;
      await house.write(
        [
          { id: 1, tags: ["a"] },
          { id: 2, tags: null },
        ],
        place,
      );
      expect(await ids("fresh.films", 2)).toEqual(["[1,2]", "[1,2]"]);
    });

    it("is refused if the server knows no such cluster", async () => {
      const job = house.write(rowsOf(1), { table: house.newName(), cluster: "nowhere", create_table: true });
      await expect(job).rejects.toThrow('no cluster "nowhere"');
    });

    it("lets removeLeftover clear a killed overwrite from every server", async () => {
      const { table } = await sharded();
      await house.sink({ table }).begin(await house.source({ table }).schema(), "overwrite");

      const catalog = house.catalog({ cluster: CLUSTER });
      const leftovers = await catalog.listLeftovers();
      expect(leftovers).toMatchObject([{ inUse: true }, { inUse: true }]);
      for (const leftover of leftovers) await catalog.removeLeftover(leftover, { force: true });
    });
  });
});
