import { join } from "node:path";
import { compileFilters, parseWhere, readRows } from "@vecferry/core";
import { copy } from "@vecferry/pipeline";
import { createTempFolder, memorySink } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { range, usePostgres } from "./server.ts";

const postgres = usePostgres();
const asSuperuser = (statements) => postgres.control().sql(statements);
const endSessions = (state) =>
  asSuperuser(
    `SELECT count(pg_terminate_backend(pid, 5000)) FROM pg_stat_activity WHERE usename = 'app' AND state LIKE '${state}'`,
  );

const numbers = (count, key = "PRIMARY KEY") =>
  postgres.table(`(id int ${key}, n int); INSERT INTO $T SELECT i, i FROM generate_series(1, ${count}) i`);

/** So large that the server is still sending when the first batch has been read. */
const largeTable = (key) =>
  postgres.table(
    `(id int ${key}, filler text); INSERT INTO $T SELECT i, repeat('x', 40000) FROM generate_series(1, 800) i`,
  );

async function readSplits(source, splits, options = {}) {
  const rows = [];
  for (const split of splits)
    for await (const batch of source.read(split, options)) rows.push(...readRows(batch));
  return rows;
}

describe("splits", () => {
  it.each(["PRIMARY KEY", ""])("see one snapshot, which ends when they are read (key: %s)", async (key) => {
    const table = await numbers(2000, key);
    const source = postgres.source(table, { partitions: 4 });
    const { splits } = await source.plan();
    await postgres.sql(`UPDATE ${table} SET id = -id WHERE id % 2 = 0; DELETE FROM ${table} WHERE id > 1500`);

    const notices = [];
    const rows = await readSplits(source, splits, { onNotice: (notice) => notices.push(notice) });
    expect([splits.length, notices, rows]).toEqual([4, [], range(2000, (id) => ({ id, n: id }))]);
    await expect
      .poll(() => asSuperuser("SELECT count(*) FROM pg_stat_activity WHERE usename = 'app'"))
      .toBe("0");
  });

  it.each([
    ["PRIMARY KEY", "postgres_snapshot_ended"],
    ["", "postgres_rows_may_have_moved"],
  ])("give a notice if the snapshot is gone and rows have changed (key: %s)", async (key, code) => {
    const table = await numbers(2000, key);
    const source = postgres.source(table, { partitions: 2 });
    const { splits } = await source.plan();
    await endSessions("idle in transaction");
    await postgres.sql(`UPDATE ${table} SET n = 0 WHERE id = 1`);

    const codes = new Set();
    expect(await readSplits(source, splits, { onNotice: (notice) => codes.add(notice.code) })).toHaveLength(
      2000,
    );
    expect([...codes]).toEqual([code]);
  });

  it("fail after a TRUNCATE, which their snapshot would see as an empty table", async () => {
    const table = await numbers(2000);
    const source = postgres.source(table, { partitions: 2 });
    const { splits } = await source.plan();
    await postgres.sql(`TRUNCATE ${table}`);

    for (const split of splits) await expect(readSplits(source, [split])).rejects.toThrow(/truncated/);
  });

  it("divide a partitioned table by a key of several columns, and go on from a cursor", async () => {
    const table =
      await postgres.table(`(day date, name text, PRIMARY KEY (day, name)) PARTITION BY HASH (name);
      CREATE TABLE $T_0 PARTITION OF $T FOR VALUES WITH (MODULUS 2, REMAINDER 0);
      CREATE TABLE $T_1 PARTITION OF $T FOR VALUES WITH (MODULUS 2, REMAINDER 1);
      INSERT INTO $T SELECT date '2024-01-01' + i % 3, 'it''s \\' || i FROM generate_series(1, 300) i`);
    const source = postgres.source(table, { partitions: 5 });
    const { splits } = await source.plan();

    const parts = await Promise.all(splits.map((split) => readSplits(source, [split])));
    expect(parts.map(({ length }) => length)).toEqual([60, 60, 60, 60, 60]);
    expect(parts.flat()).toEqual(await postgres.read(table));

    const cursor = { key: Object.values(parts[1][9]), rows: 10 };
    expect(await readSplits(source, [splits[1]], { cursor })).toEqual(parts[1].slice(10));
  });

  it("do not trust the key of a table that others inherit from", async () => {
    const table = await postgres.table(`(id int PRIMARY KEY); CREATE TABLE $T_child () INHERITS ($T);
      INSERT INTO $T VALUES (1); INSERT INTO $T_child VALUES (1)`);
    expect((await postgres.source(table).plan()).uniqueColumn).toBeUndefined();
    expect(await postgres.read(table)).toEqual([{ id: 1 }, { id: 1 }]);
  });
});

describe("a read that is cut off", () => {
  async function readWithCut(table) {
    const source = postgres.source(table);
    const ids = [];
    for await (const batch of source.read((await source.plan()).splits[0])) {
      if (ids.length === 0) expect(await endSessions("active")).toBe("1");
      ids.push(...readRows(batch).map(({ id }) => id));
    }
    return ids;
  }

  it("goes on after its last key", async () => {
    expect(await readWithCut(await largeTable("PRIMARY KEY"))).toEqual(range(800, (id) => id));
  });

  it("fails if there is no key", async () => {
    await expect(readWithCut(await largeTable(""))).rejects.toThrow(/order of a primary key/);
  });

  it("is resumed from a checkpoint, with a notice if the table has changed", async () => {
    const table = await numbers(9000);
    const folder = createTempFolder();
    onTestFinished(folder.remove);
    const failing = memorySink({
      check: ({ id }) => (id === 8500 ? Promise.reject(new Error("stop")) : undefined),
    });
    const job = { from: postgres.source(table), checkpoint: join(folder.path, "job.json") };

    await expect(copy({ ...job, to: failing })).rejects.toThrow("stop");
    await postgres.sql(`UPDATE ${table} SET n = 0 WHERE id = 1`);
    const result = await copy({ ...job, to: memorySink({ table: failing.table }) });

    expect(result.notices.map(({ code }) => code)).toEqual(["postgres_changed_before_resume"]);
    expect(failing.table.rows).toEqual(range(9000, (id) => ({ id, n: id })));
  });

  it("stops the server's statement when it is aborted", async () => {
    const controller = new AbortController();
    const reading = postgres.read(
      undefined,
      { query: "SELECT pg_sleep(600)::text" },
      { signal: controller.signal },
    );
    const sleepers = () => asSuperuser("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'");

    await expect.poll(sleepers, { timeout: 20_000 }).toBe("1");
    controller.abort();
    await expect(reading).rejects.toMatchObject({ code: "aborted" });
    await expect.poll(sleepers).toBe("0");
  });
});

it("pushes filters down only where PostgreSQL gives the same answer", async () => {
  const table =
    await postgres.table(`(id int PRIMARY KEY, f real, d numeric(5,2), at timestamptz, day date, u uuid, t text, c char(3), j jsonb);
    INSERT INTO $T (id) VALUES (0);
    INSERT INTO $T VALUES
      (1, 'NaN', 1.5, '2024-03-05 10:00:00.000001+00', '2024-03-05', '00000000-0000-0000-0000-00000000000a', 'a\\b', 'a', '{"y": 2000, "s": "b", "o": {"k": true}}'),
      (2, 0.1, -1, '1969-12-31 23:59:59.5+00', '1969-12-31', 'ffffffff-0000-0000-0000-000000000000', 'B', 'ab', '{"y": "2000", "s": null}'),
      (3, '-0', 0, '2024-03-05 10:00:00+00', '2024-03-06', NULL, '2024-03-05T12:00:00+03:00', NULL, 'null'),
      (4, 1, 2, NULL, NULL, NULL, '😀', NULL, '[{"y": 1}]')`);
  const pushed = [
    "f > 0",
    "f = 0.1",
    "f != 0",
    "d >= 1.5",
    "d = '1.50'",
    "id in (1, 2.5, 4)",
    "id < 1e30",
    "at > '2024-03-05 10:00:00'",
    "at <= '1969-12-31T23:59:59.5Z'",
    "day < '2024-03-05 00:00:01'",
    "u = '00000000-0000-0000-0000-00000000000a'",
    "u = '00000000-0000-0000-0000-00000000000A'",
    "u > 'a'",
    "t < 'a'",
    "t like 'a\\b'",
    "j.y = 2000",
    "j.y = '2000'",
    "j.s is null",
    "j is null",
    "j.o.k = true",
    "j.s like 'b%' or f < 1",
  ];
  const left = ["t > '2024-03-05 10:00:00'", "c = 'a'", "t = 5", "at > '2024-03-05 10:00:00.0000005'"];

  const source = postgres.source(table);
  const [schema, rows] = [await source.schema(), await postgres.read(table)];
  for (const where of [...pushed, ...left]) {
    const condition = parseWhere(where);
    const plans = [condition, [{ op: "not", filter: { op: "and", filters: condition } }]];
    await Promise.all(
      plans.map(async (filters) => {
        const plan = await source.plan({ filters });
        expect(plan.filters.length, where).toBe(left.includes(where) ? 1 : 0);
        if (plan.filters.length > 0) return;
        expect(await readSplits(source, plan.splits), `${where}: ${plan.pushed}`).toEqual(
          rows.filter(compileFilters(filters, schema)),
        );
      }),
    );
  }
});

describe("a query", () => {
  it("is read with its types, and filters are pushed around it", async () => {
    const query =
      "SELECT i AS id, ARRAY[i, 0]::extensions.vector(2) AS v FROM generate_series(1, 3) i -- three\n;";
    expect(await postgres.read(undefined, { query }, { filters: parseWhere("id = 2") })).toEqual([
      { id: 2, v: Float32Array.of(2, 0) },
    ]);
  });

  it("can change nothing, and fails rather than end short", async () => {
    const table = await postgres.table("(id serial)");
    const read = (query) => postgres.read(undefined, { query });

    await expect(read(`SELECT nextval('${table}_id_seq')`)).rejects.toThrow(/read-only/);
    await expect(read("SELECT 1) q; COMMIT; SELECT * FROM (SELECT 1")).rejects.toThrow(/multiple commands/);
    await expect(read("SELECT 1 / (9000 - i) FROM generate_series(1, 9000) i")).rejects.toThrow(
      /division by zero/,
    );
    await expect(read("SELECT 1 AS a, 2 AS a")).rejects.toThrow(/two columns named "a"/);
  });
});

it("keeps every vector of many batches, whose memory is cut from shared arrays", async () => {
  const table = await postgres.table(`(id int PRIMARY KEY, v vector(500), h halfvec);
    INSERT INTO $T SELECT i, CASE WHEN i != 2500 THEN array_fill(i, ARRAY[500])::vector END,
      array_fill(i % 100, ARRAY[1 + i % 7])::halfvec FROM generate_series(1, 4000) i`);
  const summary = (vector) => vector && [vector.length, Math.min(...vector), Math.max(...vector)];

  expect((await postgres.read(table)).map(({ v, h }) => [summary(v), summary(h)])).toEqual(
    range(4000, (i) => [i === 2500 ? null : [500, i, i], [1 + (i % 7), i % 100, i % 100]]),
  );
});

describe("a restricted user", () => {
  it("is told that row-level security may hide rows", async () => {
    const table = await numbers(4);
    await postgres.sql(`ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY; GRANT SELECT ON ${table} TO guest;
      CREATE POLICY low ON ${table} USING (id < 3)`);
    const job = (user, strict = false) =>
      copy({ from: postgres.source(table, postgres.login(user)), to: memorySink(), strict });

    expect(await job("app")).toMatchObject({ written: 4, notices: [] });
    expect(await job("guest")).toMatchObject({ written: 2, notices: [{ code: "postgres_row_security" }] });
    await expect(job("guest", true)).rejects.toThrow(/postgres_row_security/);

    // Otherwise sync would delete the target's copies of the hidden rows.
    const sources = [
      postgres.source(table),
      postgres.source(table, postgres.login("guest")),
      postgres.source(undefined, { query: `TABLE ${table}` }),
    ];
    const onNotice = vi.fn();
    const plans = await Promise.all(sources.map((source) => source.plan({ onNotice })));
    expect(plans.map(({ narrowedBy }) => narrowedBy)).toEqual([[], [], ["query"]]);
    expect(onNotice.mock.calls).toMatchObject([[{ code: "postgres_row_security", missesRows: true }]]);
  });

  it("reads the columns that it is granted, though not the key", async () => {
    const table = await numbers(2);
    await postgres.sql(`GRANT SELECT (n) ON ${table} TO guest`);

    await expect(postgres.read(table, postgres.login("guest"))).rejects.toThrow(
      /may not read these columns of .*: id\./,
    );
    expect(await postgres.read(table, postgres.login("guest"), { columns: ["n"] })).toEqual([
      { n: 1 },
      { n: 2 },
    ]);
  });

  it("is not cut short by its role's timeouts, unless settings asks for them", async () => {
    await asSuperuser(
      "ALTER ROLE guest SET statement_timeout = 300; ALTER ROLE guest SET transaction_timeout = 300",
    );
    onTestFinished(async () => void (await asSuperuser("ALTER ROLE guest RESET ALL")));
    const options = { ...postgres.login("guest"), query: "SELECT pg_sleep(0.4)::text AS slept" };

    expect(await postgres.read(undefined, options)).toEqual([{ slept: "" }]);
    await expect(
      postgres.read(undefined, { ...options, settings: { statement_timeout: 300 } }),
    ).rejects.toThrow(/statement timeout/);
  });
});
