import { describe, expect, it } from "vitest";
import { codes, type Fixture, isInsert, range, says } from "./fixture.ts";

const REFUSAL = { kind: "status", status: 400 } as const;

export function overwriteCases(house: Fixture): void {
  describe("an overwrite", () => {
    const RICH = `(id UInt32, version UInt8 DEFAULT 1, text String COMMENT 'a, b' CODEC(ZSTD(3)), made Date DEFAULT '2090-01-01',
        size UInt64 MATERIALIZED length(text), INDEX by_text text TYPE bloom_filter GRANULARITY 2, CONSTRAINT small CHECK id < 100)
      ENGINE = ReplacingMergeTree(version) PARTITION BY id % 2 ORDER BY id TTL made + INTERVAL 1 YEAR
      SETTINGS index_granularity = 1024 COMMENT 'ours'`;
    const rich = () => house.table(RICH, "(id, text) VALUES (9, 'old')");

    it("keeps the whole definition", async () => {
      const table = await rich();
      const before = await house.definition(table);

      await house.write([{ id: 1, text: "new" }], { table, mode: "overwrite" });
      expect(await house.definition(table)).toBe(before);
      expect(await house.sql(`SELECT id, size FROM ${table}`)).toBe("1\t3");
    });

    it.each([
      [{ order_by: "id, text" }, "ORDER BY id", "ORDER BY (id, text)"],
      [{ partition_by: "id % 3" }, "id % 2", "id % 3"],
      [{ engine: "MergeTree" }, "ReplacingMergeTree(version)", "MergeTree"],
      [{ settings: { index_granularity: 512 } }, "= 1024", "= 512"],
      [{ comment: "theirs" }, "'ours'", "'theirs'"],
    ])("changes only what %o names", async (options, old, changed) => {
      const table = await rich();
      const before = await house.definition(table);

      await house.write([{ id: 1, text: "new" }], { table, mode: "overwrite", ...options });
      const after = (await house.definition(table)).replace("tuple(id, text)", "(id, text)");
      expect(after).toBe(before.replace(old, changed));
    });
  });

  describe("a table with a materialized view", () => {
    const REMEMBERS = "SETTINGS non_replicated_deduplication_window = 100000";
    const rows = range(10).map((id) => ({ id }));

    async function withView(viewSettings: string) {
      const table = await house.table(`(id UInt32) ENGINE = MergeTree ORDER BY id ${REMEMBERS}`);
      const totals = await house.table(
        `(key UInt8, rows UInt64) ENGINE = SummingMergeTree ORDER BY key ${viewSettings}`,
      );
      await house.sql(
        `CREATE MATERIALIZED VIEW ${table}_view TO ${totals} AS SELECT 0 AS key, count() AS rows FROM ${table}`,
      );
      return { table, total: async () => Number(await house.sql(`SELECT sum(rows) FROM ${totals}`)) };
    }

    it("counts a retried insert once if the view's table deduplicates", async () => {
      const { table, total } = await withView(REMEMBERS);
      const proxy = await house.faulty({ kind: "lose_reply" }, isInsert);

      // Both inserts give the view the same row, which must not pass for a repeat.
      const result = await house.write(rows, { url: proxy.url, table, batch_size: 5 });
      expect([proxy.struck, codes(result), await house.count(table), await total()]).toEqual([1, [], 10, 10]);
    });

    it("is not sent an insert twice if the view's table does not", async () => {
      const { table, total } = await withView("");
      const proxy = await house.faulty({ kind: "lose_reply" }, isInsert);
      const warnings: string[] = [];

      const job = house.write(rows, { url: proxy.url, table, on_warning: (text) => warnings.push(text) });
      await expect(job).rejects.toThrow("may have landed");
      expect([await total(), warnings]).toEqual([10, [expect.stringContaining(`${table}_view`)]]);
    });

    it("names the view that an overwrite leaves stale, which later inserts still feed", async () => {
      const { table, total } = await withView(REMEMBERS);
      const { notices } = await house.write(rows, { table, mode: "overwrite" });
      expect(notices).toMatchObject([
        { code: "views_not_updated", message: expect.stringContaining(`${table}_view`) },
      ]);

      await house.sql(`INSERT INTO ${table} VALUES (77)`);
      expect(await total()).toBe(1);
    });
  });

  describe("overwrite_where", () => {
    const monthly = (partitioning = "PARTITION BY toYYYYMM(day)") =>
      house.table(
        `(id UInt32, day Date, tag Nullable(String), twice UInt64 MATERIALIZED id * 2) ENGINE = MergeTree ${partitioning} ORDER BY id`,
        "VALUES (1, '2024-01-05', 'a'), (2, '2024-02-05', 'a'), (3, '2024-02-20', NULL), (4, '2024-03-05', 'b')",
      );
    const ids = (table: string) => house.sql(`SELECT arraySort(groupArray(intDiv(twice, 2))) FROM ${table}`);
    const row = { id: 7, day: "2024-02-10", tag: "a" };

    it.each([
      ["one partition", "toYYYYMM(day) = 202402", undefined, "[1,4,7]"],
      ["two partitions, one of which gets no row", "day >= '2024-02-01'", undefined, "[1,7]"],
      ["parts of partitions, keeping a row for which it is null", "tag = 'a'", undefined, "[3,4,7]"],
      ["a part of a table without partitions", "day >= '2024-02-01' AND day < '2024-03-01'", "", "[1,4,7]"],
      ["what filters select", [{ column: "tag", op: "=", value: "a" }] as const, undefined, "[3,4,7]"],
      ["nothing, if no old row meets it", "id = 7 -- the new one", undefined, "[1,2,3,4,7]"],
    ])("replaces %s", async (_, overwrite_where, partitioning, expected) => {
      const table = await monthly(partitioning);
      const before = await house.definition(table);

      await house.write([row], { table, overwrite_where });
      expect([await ids(table), await house.definition(table), await house.leftovers()]).toEqual([
        expected,
        before,
        [],
      ]);
    });

    it("deletes the rows if the input is empty", async () => {
      const table = await monthly();
      await house.write([], { table, overwrite_where: "toYYYYMM(day) = 202402" });
      expect(await ids(table)).toBe("[1,4]");
    });

    it("rejects a new row that does not meet it", async () => {
      const table = await monthly();
      const { rejects } = await house.write([row, { ...row, id: 8, day: "2024-03-01" }], {
        table,
        overwrite_where: "toYYYYMM(day) = 202402",
      });
      expect(rejects).toMatchObject([
        { row: 2, column: "day", reason: expect.stringContaining("overwrite_where") },
      ]);
      expect(await ids(table)).toBe("[1,4,7]");
    });

    it("refuses a condition that the server cannot evaluate", async () => {
      const table = await monthly();
      await expect(house.write([row], { table, overwrite_where: "dya = 1" })).rejects.toThrow("dya");
      expect([await ids(table), await house.leftovers()]).toEqual(["[1,2,3,4]", []]);
    });

    it.each([
      ["an insert", () => isInsert],
      ["the copy of the rows that stay", () => says(/^INSERT INTO .*_ready/)],
      ["the replacement", (table: string) => says(`ALTER TABLE \`default\`.\`${table}\` REPLACE`)],
    ])("keeps the old rows if %s fails", async (_, step) => {
      const table = await monthly();
      const proxy = await house.faulty(REFUSAL, step(table));

      await expect(
        house.write([row], { url: proxy.url, table, overwrite_where: "tag = 'a'" }),
      ).rejects.toThrow("400");
      expect([await ids(table), await house.leftovers()]).toEqual(["[1,2,3,4]", []]);
    });

    it("ends right if the answer to the replacement is lost", async () => {
      const table = await monthly();
      const proxy = await house.faulty({ kind: "lose_reply" }, says(`\`${table}\` REPLACE`));

      await house.write([row], { url: proxy.url, table, overwrite_where: "tag = 'a'" });
      expect([proxy.struck, await ids(table)]).toEqual([1, "[3,4,7]"]);
    });

    it("keeps a row that someone inserts while the new rows are written", async () => {
      const table = await monthly();
      async function* rows() {
        yield row;
        await house.sql(`INSERT INTO ${table} VALUES (5, '2024-02-21', 'c')`);
      }
      await house.write(rows(), { table, overwrite_where: "tag = 'a'" });
      expect(await ids(table)).toBe("[3,4,5,7]");
    });

    it("keeps a row whose sorting key is null", async () => {
      const table = await house.table(
        "(id Nullable(UInt32), tag String) ENGINE = ReplacingMergeTree ORDER BY id SETTINGS allow_nullable_key = 1",
        "VALUES (NULL, 'b'), (1, 'a')",
      );
      await house.write([{ id: 2, tag: "a" }], { table, overwrite_where: "tag = 'a'" });
      expect(await house.sql(`SELECT arraySort(groupArray(tag)) FROM ${table}`)).toBe("['a','b']");
    });

    it("does not bring back a deleted row or an old version", async () => {
      const table = await house.table(
        "(id UInt32, tag String) ENGINE = ReplacingMergeTree ORDER BY id",
        "VALUES (1, 'b'), (2, 'b'), (3, 'b'), (4, 'b')",
      );
      await house.sql(
        `DELETE FROM ${table} WHERE id = 4`,
        `SYSTEM STOP MERGES ${table}`,
        `INSERT INTO ${table} VALUES (1, 'a')`,
      );

      await house.write([{ id: 2, tag: "a" }], { table, overwrite_where: "tag = 'a'" });
      expect(await house.sql(`SELECT arraySort(groupArray((id, tag))) FROM ${table} FINAL`)).toBe(
        "[(2,'a'),(3,'b')]",
      );
    });
  });
}
