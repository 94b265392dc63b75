import { type PlainJson, readRows, type Split } from "@vecferry/core";
import { copy, verify } from "@vecferry/pipeline";
import { memorySource } from "@vecferry/testkit";
import { describe, expect, it } from "vitest";
import { codes, type Fixture, range, says } from "./fixture.ts";

export function mergingCases(house: Fixture): void {
  /** 100 rows in version 1, then all of them in version 2, in which the first ten are deleted. */
  const versioned = (partitioning = "") =>
    house.table(
      `(id UInt32, version UInt8, gone UInt8) ENGINE = ReplacingMergeTree(version, gone) ${partitioning} ORDER BY id`,
      "SELECT number, 1, 0 FROM numbers(100)",
      "SELECT number, 2, number < 10 FROM numbers(100)",
    );
  const versions = (rows: readonly Record<string, unknown>[]) => rows.map(({ version }) => version);
  const NEWEST = Array(90).fill(2);

  describe("a table whose engine merges rows", () => {
    it.each([
      ["in one partition", "", {}],
      ["partitioned by its key", "PARTITION BY id % 3", {}],
      ["whose versions lie in different partitions", "PARTITION BY version", {}],
      ["split by hash", "", { numPartitions: 3 }],
      ["split by a column that changes", "", { numPartitions: 2, partitionColumn: "version" }],
    ])("is copied as merged, %s", async (_, partitioning, options) => {
      const copied = await house.copyOut({ table: await versioned(partitioning), ...options });
      expect([versions(copied.rows), codes(copied)]).toEqual([NEWEST, []]);
    });

    it("is copied as merged through a view, a Merge table and a Buffer", async () => {
      const table = await versioned();
      await house.sql(`CREATE VIEW ${table}_view AS SELECT * FROM ${table}`);
      const merge = await house.table(`AS ${table} ENGINE = Merge(default, '^${table}$')`);
      const buffer = await house.table(`AS ${table} ENGINE = Buffer(default, ${table}, 1, 1, 9, 1, 9, 1, 9)`);

      for (const front of [`${table}_view`, merge, buffer])
        expect(versions((await house.copyOut({ table: front })).rows)).toEqual(NEWEST);
    });

    it("fails to verify against a copy of its old versions", async () => {
      const from = house.source({ table: await versioned() });
      const rowsOf = (ids: number[], version: number) =>
        memorySource(ids.map((id) => ({ id, version, gone: 0 })));

      expect((await verify({ from, to: rowsOf(range(100).slice(10), 2) })).ok).toBe(true);
      expect((await verify({ from, to: rowsOf(range(100), 1) })).ok).toBe(false);
    });

    it("gives no old version that meets a filter", async () => {
      const filters = [{ column: "version", op: "=", value: 1 }] as const;
      expect((await house.copyOut({ table: await versioned() }, { filters })).rows).toEqual([]);
    });

    it("is copied as merged by a readonly user", async () => {
      const { rows } = await house.copyOut({ table: await versioned(), user: "reader" });
      expect(versions(rows)).toEqual(NEWEST);
    });

    it("is copied without its cancelled rows", async () => {
      const table = await house.table(
        "(id UInt32, sign Int8) ENGINE = CollapsingMergeTree(sign) ORDER BY id",
        "VALUES (1, 1), (2, 1)",
        "VALUES (1, -1)",
      );
      expect((await house.copyOut({ table })).rows).toEqual([{ id: 2, sign: 1 }]);
    });

    it("gives a notice when it is read as it lies", async () => {
      const table = await versioned();
      const unmerged = { rows: { length: 200 }, notices: [{ code: "unmerged_rows" }] };

      expect(await house.copyOut({ table, final: false })).toMatchObject(unmerged);
      expect(await house.copyOut({ query: `SELECT * FROM ${table}` })).toMatchObject(unmerged);
      expect((await house.read({ table })).warnings).toEqual([expect.stringContaining("without FINAL")]);
    });

    it("keeps each key in one split while a merge changes the other columns", async () => {
      const rows = "SELECT number + 1, number FROM numbers(1000)";
      const table = await house.table(
        "(hits UInt64, id UInt32) ENGINE = SummingMergeTree ORDER BY id",
        rows,
        rows,
      );
      const source = house.source({ table, numPartitions: 4 });
      const ids = new Set();

      for (const split of (await source.plan()).splits) {
        for await (const batch of source.read(split)) for (const { id } of readRows(batch)) ids.add(id);
        await house.sql(`SYSTEM START MERGES ${table}`, `OPTIMIZE TABLE ${table} FINAL`);
      }
      expect(ids.size).toBe(1000);
    });

    it("counts the written rows that it will merge", async () => {
      const table = await house.table("(id Int64, text String) ENGINE = ReplacingMergeTree ORDER BY id");
      const from = memorySource([1, 2, 1].map((id, at) => ({ id, text: `take ${at}` })));
      const result = await copy({
        from,
        to: house.sink({ table }),
        verify: house.source({ table }),
        on_warning() {},
      });
      expect(result).toMatchObject({ written: 3, merged: 1, verification: { ok: true } });
    });
  });

  describe("an ordered read", () => {
    const ROWS = 100_000;
    const twice = () =>
      house.table(
        "(id UInt32, version UInt8) ENGINE = ReplacingMergeTree(version) ORDER BY id",
        ...[1, 2].map((version) => `SELECT number, ${version} FROM numbers(${ROWS})`),
      );
    const merge = (table: string) =>
      house.sql(`SYSTEM START MERGES ${table}`, `OPTIMIZE TABLE ${table} FINAL`);

    /** The connection breaks in mid-answer, and the table merges before the read goes on. */
    async function readAcrossMerge(final: boolean): Promise<unknown[]> {
      const table = await twice();
      const proxy = await house.faulty({ kind: "cut", afterBytes: 500_000 }, says(/^SELECT `id`.*ORDER BY/s));
      const source = house.source({ url: proxy.url, table, ordered: true, final, compression: "none" });
      const ids: unknown[] = [];

      for await (const batch of source.read((await source.plan()).splits[0] as Split)) {
        if (ids.length === 0) await merge(table);
        for (const { id } of readRows(batch)) ids.push(id);
      }
      expect(proxy.struck).toBe(1);
      return ids;
    }

    it("fails if a merge has changed the rows before the break", async () => {
      await expect(readAcrossMerge(false)).rejects.toThrow("a merge, insert or delete has changed them");
    });

    it("goes on across a merge if it reads merged rows", async () => {
      expect(await readAcrossMerge(true)).toEqual(range(ROWS));
    });

    it("refuses a saved cursor after such a merge", async () => {
      const table = await twice();
      const source = house.source({ table, ordered: true });
      const split = (await source.plan()).splits[0] as Split;

      const cursors: PlainJson[] = [];
      for await (const _ of source.read(split, { onCursor: (at) => cursors.push(at) })) break;
      await merge(table);

      await expect(
        source.read(split, { cursor: cursors[0] })[Symbol.asyncIterator]().next(),
      ).rejects.toMatchObject({
        code: "mismatch",
      });
    });
  });
}
