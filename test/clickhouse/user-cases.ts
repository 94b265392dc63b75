import { sync } from "@vecferry/pipeline";
import { type ClickHouseOptions, memorySink, memorySource } from "@vecferry/testkit";
import { beforeAll, describe, expect, it } from "vitest";
import { codes, type Fixture, isInsert, range } from "./fixture.ts";

const xml = (settings: Record<string, string | number>) =>
  Object.entries(settings)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join("");

const fixed = (...names: string[]) =>
  `<constraints>${names.map((name) => `<${name}><readonly/></${name}>`).join("")}</constraints>`;

/** Profiles under which a plain SELECT of the table `many` ends early and reports success. */
const CUTTING = {
  result_rows: xml({ max_result_rows: 1000, result_overflow_mode: "break" }),
  result_bytes: xml({ max_result_bytes: 200_000, result_overflow_mode: "break" }),
  read_rows: xml({ max_rows_to_read: 5000, read_overflow_mode: "break" }),
  read_bytes: xml({ max_bytes_to_read: 2_000_000, read_overflow_mode: "break" }),
  limit: xml({ limit: 5000 }),
  table_filter: xml({ additional_table_filters: "{'many': 'id > 15000'}" }),
};

export const USERS: ClickHouseOptions["users"] = {
  ...Object.fromEntries(
    Object.entries(CUTTING).flatMap(([name, settings]) => {
      const profile = settings + xml({ max_block_size: 1000, max_threads: 1 });
      return [
        [name, { profile }],
        [`${name}_readonly`, { profile: profile + xml({ readonly: 1 }) }],
      ];
    }),
  ),
  fixed_limit: { profile: xml({ limit: 1000 }) + fixed("limit") },
  tenant: {
    xml: "<databases><default><shared><filter>id != 4</filter></shared><guarded><filter>id != 4</filter></guarded></default></databases>",
  },
  offset: { profile: xml({ offset: 10 }) },
  quoting: { profile: xml({ output_format_json_quote_64bit_integers: 1, readonly: 1 }) },
  constrained: {
    profile: `<constraints><max_block_size><min>20000</min></max_block_size><max_partitions_per_insert_block><min>1</min><max>100</max></max_partitions_per_insert_block>
      ${["input_format_null_as_default", "output_format_arrow_compression_method", "load_balancing", "max_threads"].map((name) => `<${name}><readonly/></${name}>`).join("")}</constraints>`,
  },
  async: { profile: xml({ async_insert: 1 }) + fixed("async_insert") },
  unconfirmed: {
    profile:
      xml({ async_insert: 1, wait_for_async_insert: 0 }) + fixed("async_insert", "wait_for_async_insert"),
  },

  // The grants that docs/clickhouse-production.md lists.
  some_columns: { grants: ["SELECT(id, title) ON default.staff", "INSERT(id, title) ON default.staff"] },
  selects: { grants: ["SELECT ON default.granted"] },
  inserts: { grants: ["INSERT ON default.granted"] },
  creates: {
    grants: ["CREATE TABLE, INSERT, ALTER ADD COLUMN ON default.created", "TABLE ENGINE ON MergeTree"],
  },
  overwrites: {
    grants: ["SELECT, INSERT, CREATE TABLE, DROP TABLE, ALTER ON default.*", "TABLE ENGINE ON MergeTree"],
  },
};

export function userCases(house: Fixture): void {
  describe("a profile that cuts answers short", () => {
    const ROWS = 20_000;
    beforeAll(() =>
      house.sql(
        `CREATE TABLE many ENGINE = MergeTree ORDER BY id SETTINGS index_granularity = 500
          AS SELECT number AS id, repeat('x', 200) AS text FROM numbers(${ROWS})`,
      ),
    );

    it.each(Object.keys(CUTTING))("by %s is overridden", async (user) => {
      expect(await house.copyOut({ table: "many", user })).toMatchObject({ written: ROWS, notices: [] });
    });

    it.each(Object.keys(CUTTING))("by %s is refused if the user may not override it", async (name) => {
      await expect(house.copyOut({ table: "many", user: `${name}_readonly` })).rejects.toMatchObject({
        code: "permission_denied",
        message: expect.stringMatching(/user's (setting|profile)/),
      });
    });

    it("by an offset is refused", async () => {
      await expect(house.copyOut({ table: "many", user: "offset" })).rejects.toThrow("offset");
    });

    it("is accepted for an answer that stays below its row limit", async () => {
      const { rows } = await house.read({ table: "many", user: "result_rows_readonly", where: "id < 500" });
      expect(rows).toHaveLength(500);
    });

    it("is refused for statements that would store a part of the rows", async () => {
      const table = await house.table("ENGINE = MergeTree ORDER BY id AS SELECT id FROM many");
      const user = "fixed_limit";

      await expect(house.write([], { table, user, overwrite_where: "id = 0" })).rejects.toThrow("limit=1000");
      await expect(house.catalog({ user }).insertSelect(table, "SELECT id FROM many")).rejects.toThrow(
        "limit=1000",
      );
      expect(await house.count(table)).toBe(ROWS);
    });

    it("is a notice if the job's own options ask for it", async () => {
      const copied = await house.copyOut({ table: "many", settings: { limit: 10 } });
      expect([copied.written, codes(copied)]).toEqual([10, ["read_may_be_cut"]]);
    });
  });

  describe("a restricted user", () => {
    const PLAIN =
      "(id UInt32) ENGINE = MergeTree PARTITION BY id % 2 ORDER BY id SETTINGS non_replicated_deduplication_window = 1000";
    const rows = range(4).map((id) => ({ id }));

    it("reads and writes the columns that it has grants on", async () => {
      await house.sql(
        "CREATE TABLE staff (id UInt32, title String, salary UInt32 DEFAULT 5) ENGINE = MergeTree PARTITION BY id % 2 ORDER BY (salary, id)",
      );
      const staff = { table: "staff", user: "some_columns" };
      await house.write([{ id: 1, title: "cook" }], staff);

      expect(await house.copyOut({ ...staff, ordered: true, numPartitions: 2 })).toMatchObject({
        rows: [{ id: 1, title: "cook" }],
        notices: [{ code: "columns_not_granted", message: expect.stringContaining("salary") }],
      });
      expect(await house.read({ ...staff, columns: ["title"] })).toEqual({
        rows: [{ title: "cook" }],
        warnings: [],
      });
      await expect(house.write([{ id: 2, title: "", salary: 9 }], staff)).rejects.toThrow(/grant.*"salary"/);
    });

    it("needs only the documented grants", async () => {
      await house.sql(`CREATE TABLE granted ${PLAIN}`);
      const table = "granted";

      await house.write(rows, { table, user: "inserts" });
      expect((await house.copyOut({ table, user: "selects", ordered: true })).written).toBe(4);

      await house.write([{ id: 8 }], { table, user: "overwrites", overwrite_where: "id > 1" });
      expect(await house.count(table)).toBe(3);
      await house.write([{ id: 9 }], { table, user: "overwrites", mode: "overwrite" });
      expect(await house.count(table)).toBe(1);

      await house.write([{ tags: ["a"] }, { tags: null }], {
        table: "created",
        user: "creates",
        create_table: true,
      });
      expect(await house.count("created")).toBe(2);
    });

    it("does not lose to overwrite_where the rows that a row policy hides from it", async () => {
      const table = "shared";
      await house.sql(`CREATE TABLE shared ${PLAIN}`, "INSERT INTO shared VALUES (0), (2), (4)");

      await expect(house.write([], { table, user: "tenant", overwrite_where: "id = 0" })).rejects.toThrow(
        "row policy",
      );
      expect(await house.count(table)).toBe(3);
    });

    it("is told of a row policy, and does not make sync delete the copies of the rows that it hides", async () => {
      await house.sql(
        `CREATE TABLE guarded ${PLAIN}`,
        "INSERT INTO guarded VALUES (1), (2), (3), (4)",
        "CREATE VIEW guarded_view AS SELECT id FROM guarded WHERE id > 0",
        "CREATE VIEW guarded_join AS SELECT a.id AS id FROM guarded AS a JOIN guarded AS b ON a.id = b.id WHERE b.id > 0",
      );
      const to = memorySink({ idColumns: ["id"] });
      expect(codes(await house.copyOut({ table: "guarded" }, { to }))).toEqual([]);
      const partial = await house.copyOut({ table: "guarded", user: "tenant" }, { to: memorySink() });
      expect([partial.written, codes(partial)]).toEqual([3, ["row_policy_applies"]]);
      const mirror = (from: Parameters<Fixture["source"]>[0]) =>
        sync({ from: house.source(from), to, target: memorySource(to.table.rows), delete: true });

      for (const table of ["guarded", "guarded_view", "guarded_join"]) {
        await expect(mirror({ table, user: "tenant" })).rejects.toThrow(/row policy.*none was deleted/);
        expect(await mirror({ table })).toMatchObject({ unchanged: 4, notices: [] });
      }
      await expect(mirror({ table: "guarded", settings: { limit: 1 } })).rejects.toThrow(
        /limit=1.*none was deleted/,
      );
      await expect(mirror({ dbtable: "(SELECT 1 AS id) AS few" })).rejects.toThrow(
        'option "dbtable" leaves rows out',
      );
    });

    it("may have constraints on the settings that a job would send", async () => {
      const place = { table: await house.table(PLAIN), user: "constrained" };
      await house.write(rows, place);
      expect((await house.read({ ...place, limit: 3 })).rows).toHaveLength(3);
    });

    it("may have async_insert forced on, under which equal inserts all land and none is repeated", async () => {
      const place = { table: await house.table(PLAIN), user: "async" };
      const result = await house.write([...rows, ...rows], { ...place, batch_size: 4 });
      expect([codes(result), await house.count(place.table)]).toEqual([["cannot_deduplicate"], 8]);

      const proxy = await house.faulty({ kind: "lose_reply" }, isInsert);
      await expect(house.write(rows, { ...place, url: proxy.url })).rejects.toThrow("may have landed");
    });

    it("is told if its inserts are not confirmed, and may not overwrite then", async () => {
      const place = { table: await house.table(PLAIN), user: "unconfirmed" };

      await expect(house.write(rows, { ...place, mode: "overwrite" })).rejects.toThrow(
        "wait_for_async_insert=0",
      );
      expect(codes(await house.write(rows, place))).toContain("inserts_not_confirmed");
    });
  });
}
