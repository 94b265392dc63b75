import { buildBatch, float, inferSchema } from "@vecferry/core";
import { copy } from "@vecferry/pipeline";
import { memorySource, startFaultProxy } from "@vecferry/testkit";
import pg from "pg";
import { describe, expect, it, onTestFinished } from "vitest";
import { connector, pgvectorSink } from "../src/index.ts";
import { range, usePostgres } from "./server.ts";

const postgres = usePostgres();
const rowsIn = async (table, columns = "*") =>
  (await postgres.sql(`SELECT ${columns} FROM ${table} ORDER BY 1`)).split("\n");
const asSuperuser = (statements) => postgres.control().sql(statements);

/** Runs a job as far as its commit. */
async function upToCommit(table, rows, options = {}) {
  const [sink, schema] = [postgres.sink(table, options), inferSchema(rows)];
  const job = await sink.begin(schema, "overwrite");
  const writer = await sink.open(job, { id: "0" });
  await writer.write(buildBatch(schema, rows));
  return { sink, job, results: [await writer.commit()] };
}

async function otherSession(statements) {
  const client = new pg.Client({ connectionString: postgres.control().url, ssl: false });
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(statements);
  return client;
}

describe("an append", () => {
  it("replaces rows by their key, and leaves the columns that it is not given", async () => {
    const table = await postgres.table(
      "(id int PRIMARY KEY, title text, note text); INSERT INTO $T VALUES (2, 'old', 'kept')",
    );
    const rows = [1, 2, 3, 1].map((id, at) => ({ id, Title: `new ${at}` }));

    expect(await postgres.write(table, rows)).toMatchObject({ written: 4, merged: 1 });
    expect(await rowsIn(table)).toEqual(["1|new 3|", "2|new 1|kept", "3|new 2|"]);
  });

  it.each([
    ["jsonb", [7, "7", float(7), 70], 1],
    ["numeric", ["1.0", "1.00", "10", "10.0", "100"], 2],
    ["float8", [float(0), -0, float(10)], 1],
    ["text", ["1.0", "1.00"], 0],
  ])("counts as merged the %s keys that the server finds equal", async (type, ids, merged) => {
    const table = await postgres.table(`(id ${type} PRIMARY KEY, n int)`);
    const rows = ids.map((id, n) => ({ id, n }));

    expect(await postgres.write(table, rows)).toMatchObject({ written: ids.length, merged });
    expect(await rowsIn(table)).toHaveLength(ids.length - merged);
  });

  it("replaces rows by the unique index that primary_key names", async () => {
    const table = await postgres.table(
      "(id serial PRIMARY KEY, doc text UNIQUE, n int); INSERT INTO $T (doc, n) VALUES ('a', 1)",
    );
    await postgres.write(table, [{ doc: "a", n: 2 }], { primary_key: "doc" });

    expect(await rowsIn(table)).toEqual(["1|a|2"]);
    await expect(postgres.write(table, [{ doc: "a", n: 2 }], { primary_key: "n" })).rejects.toThrow(
      /no unique index/,
    );
  });

  it("rejects by its number each row that a constraint, a partition or a trigger refuses", async () => {
    const parent = await postgres.table("(id int PRIMARY KEY); INSERT INTO $T VALUES (1)");
    const table = await postgres.table(`(id int PRIMARY KEY, year int CHECK (year > 0),
        parent int REFERENCES ${parent} DEFERRABLE INITIALLY DEFERRED) PARTITION BY RANGE (id);
      CREATE TABLE $T_low PARTITION OF $T FOR VALUES FROM (0) TO (50);
      CREATE TABLE $T_high PARTITION OF $T FOR VALUES FROM (50) TO (100);
      CREATE FUNCTION $T_check() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN IF new.year = 13 THEN RAISE ''unlucky''; END IF; RETURN new; END';
      CREATE TRIGGER checks BEFORE INSERT ON $T_high FOR EACH ROW EXECUTE FUNCTION $T_check()`);
    const faults = { 7: { year: -1 }, 8: { parent: 2 }, 60: { year: 13 } };

    const result = await postgres.write(
      table,
      range(100, (id) => ({ id, year: 1, parent: 1, ...faults[id] })),
      { batch_size: 30 },
    );
    expect(result.rejects).toMatchObject([
      { row: 7, reason: expect.stringContaining("check constraint"), value: { id: 7, year: -1 } },
      { row: 8, reason: expect.stringContaining("foreign key") },
      { row: 60, reason: "unlucky" },
      { row: 100, reason: expect.stringContaining("no partition") },
    ]);
    expect([result.written, result.codes, await rowsIn(table, "count(*)")]).toEqual([
      96,
      ["postgres_triggers"],
      ["96"],
    ]);
  });

  it("counts the rows that a trigger skips", async () => {
    const table = await postgres.table(`(id int PRIMARY KEY);
      CREATE FUNCTION $T_odd() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN CASE WHEN new.id % 2 = 1 THEN new END; END';
      CREATE TRIGGER odd BEFORE INSERT ON $T FOR EACH ROW EXECUTE FUNCTION $T_odd()`);
    const rows = range(5, (id) => ({ id }));

    expect((await postgres.write(table, rows)).notices).toContainEqual(
      expect.objectContaining({ code: "postgres_rows_skipped", count: 2 }),
    );
    await expect(postgres.write(table, rows, { mode: "overwrite" })).rejects.toThrow(/would hold 3 rows/);
  });

  it("writes identity columns, moves their sequence on, and leaves generated columns to the table", async () => {
    const table = await postgres.table(
      "(id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, n int, twice int GENERATED ALWAYS AS (n * 2) STORED)",
    );
    for (const [mode, n] of [
      ["append", 1],
      ["append", 2],
      ["overwrite", 3],
    ] as const) {
      expect((await postgres.write(table, [{ id: 41, n, twice: 0 }], { mode })).codes).toEqual([
        "postgres_generated_column",
      ]);
    }

    await postgres.sql(`INSERT INTO ${table} (n) VALUES (5)`);
    expect(await rowsIn(table)).toEqual(["41|3|6", "42|5|10"]);
  });

  it("refuses before any row moves a column that the table lacks or needs", async () => {
    const table = await postgres.table("(id int, title text NOT NULL)");
    await expect(postgres.write(table, [{ title: "a", genre: "b" }])).rejects.toThrow(
      /has no column "genre"/,
    );
    await expect(postgres.write(table, [{ id: 1 }])).rejects.toThrow(/input has no column "title"/);
  });
});

describe("a restricted user", () => {
  const asGuest = (table, rows, options = {}) =>
    postgres.write(table, rows, { ...postgres.login("guest"), ...options });

  it("appends with INSERT alone, and is told of a sequence that it cannot move", async () => {
    const table = await postgres.table("(id serial PRIMARY KEY, v vector(1)); GRANT INSERT ON $T TO guest");
    expect(await asGuest(table, [{ id: 5, v: [1] }])).toMatchObject({
      written: 1,
      codes: ["postgres_sequence_behind"],
    });
    await expect(asGuest(table, [{ id: 5 }], { mode: "overwrite" })).rejects.toThrow(
      /needs DELETE and SELECT/,
    );
  });

  it("overwrites by way of a schema of its own", async () => {
    const table = await postgres.table(
      "(id int PRIMARY KEY); INSERT INTO $T VALUES (1); GRANT SELECT, INSERT, DELETE ON $T TO guest",
    );
    await expect(asGuest(table, [{ id: 2 }], { mode: "overwrite" })).rejects.toThrow(/staging_schema/);

    await asSuperuser("CREATE SCHEMA scratch AUTHORIZATION guest");
    await asGuest(table, [{ id: 2 }], { mode: "overwrite", staging_schema: "scratch" });
    expect(await rowsIn(table)).toEqual(["2"]);
  });

  it("writes under row-level security, where a row that a policy refuses is a reject", async () => {
    const table =
      await postgres.table(`(id int PRIMARY KEY, tenant text); INSERT INTO $T VALUES (1, 'theirs'), (2, 'ours');
      ALTER TABLE $T ENABLE ROW LEVEL SECURITY; GRANT ALL ON $T TO guest;
      CREATE POLICY own ON $T USING (tenant = current_setting('app.tenant'))`);
    const settings = { "app.tenant": "ours" };

    const rows = ["ours", "ours", "theirs", "ours"].map((tenant, at) => ({ id: at + 1, tenant }));
    expect((await asGuest(table, rows, { settings })).rejects.map(({ row }) => row)).toEqual([1, 3]);
    expect(await rowsIn(table)).toEqual(["1|theirs", "2|ours", "4|ours"]);
    await expect(asGuest(table, rows, { settings, mode: "overwrite" })).rejects.toThrow(/Row-level security/);
  });

  it("fails to delete a row that a policy keeps", async () => {
    const table = await postgres.table(`(id int PRIMARY KEY); INSERT INTO $T VALUES (1);
      ALTER TABLE $T ENABLE ROW LEVEL SECURITY; GRANT ALL ON $T TO guest; CREATE POLICY sees ON $T FOR SELECT USING (true)`);
    await expect(postgres.sink(table, postgres.login("guest")).deleteRows([{ id: 1 }])).rejects.toThrow(
      /keeps rows/,
    );
  });

  it("is told what to do if pgvector is missing, which a superuser's job creates", async () => {
    await asSuperuser("CREATE DATABASE bare OWNER app");
    const rows = [{ id: 1, embedding: [0.5] }];
    await expect(postgres.write("t", rows, { database: "bare" })).rejects.toThrow(
      /CREATE EXTENSION vector.*real\[\]/,
    );

    await postgres.write("t", rows, { url: postgres.control().url, database: "bare" });
    expect(await postgres.control().sql("SELECT embedding FROM t", "bare")).toBe("[0.5]");
  });
});

it.each([
  ["vector(2)", "vector_l2_ops", (id) => [id, 1], "<-> '[7,1]'"],
  ["halfvec(2)", "halfvec_l2_ops", (id) => [id, 1], "<-> '[7,1]'"],
  ["sparsevec(2)", "sparsevec_l2_ops", (id) => ({ indices: [0], values: [id] }), "<-> '{1:7}/2'"],
  ["bit(8)", "bit_hamming_ops", (id) => id.toString(2).padStart(8, "0"), "<~> '00000111'"],
])(
  "keeps an HNSW index of %s current through an append, an upsert and an overwrite",
  async (type, operators, vectorOf, distance) => {
    const table = await postgres.table(
      `(id int PRIMARY KEY, v ${type}); CREATE INDEX ON $T USING hnsw (v ${operators})`,
    );
    const search = `SELECT id FROM ${table} ORDER BY v ${distance} LIMIT 1`;
    const byIndex = (statement) => postgres.sql(`SET enable_seqscan = off; ${statement}`);
    expect(await byIndex(`EXPLAIN ${search}`)).toContain(`${table}_v_idx`);

    for (const [mode, shift] of [
      ["append", 0],
      ["append", 2],
      ["overwrite", 4],
    ] as const) {
      await postgres.write(
        table,
        range(60, (id) => ({ id, v: vectorOf(id + shift) })),
        { mode },
      );
      expect(await byIndex(search)).toBe(String(7 - shift));
    }
    // A search of the index finds at most 40 rows, so a read must never use it.
    expect(await postgres.read(table, { settings: { enable_seqscan: "off" } })).toHaveLength(60);
  },
);

describe("an overwrite", () => {
  it.each([false, true])(
    "keeps the table's indexes, grants and views, with truncate=%s",
    async (truncate) => {
      const table =
        await postgres.table(`(id int PRIMARY KEY, v vector(2), code text UNIQUE, grid int[][], added int DEFAULT 7 NOT NULL);
      INSERT INTO $T VALUES (1, '[1,1]'); CREATE INDEX ON $T USING ivfflat (v vector_l2_ops) WITH (lists = 1);
      CREATE VIEW $T_view AS SELECT id, added FROM $T; GRANT SELECT ON $T TO guest`);
      const definition = () =>
        postgres.sql(
          `SELECT oid, relacl, (SELECT count(*) FROM pg_index WHERE indrelid = c.oid) FROM pg_class c WHERE relname = '${table}'`,
        );
      const before = await definition();

      const rows = ["a", "b", "a"].map((code, at) => ({ id: at + 2, v: [1, 2], code, grid: [[1]] }));
      const { rejects } = await postgres.write(table, rows, { mode: "overwrite", truncate });
      expect(rejects).toMatchObject([{ row: 3, reason: expect.stringContaining("unique") }]);
      expect([await definition(), await rowsIn(`${table}_view`)]).toEqual([before, ["2|7", "3|7"]]);
    },
  );

  it("lets a reader keep its snapshot of the old rows", async () => {
    const table = await postgres.table("(id int PRIMARY KEY); INSERT INTO $T VALUES (1)");
    const reader = await otherSession(`BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM ${table}`);

    await postgres.write(table, [{ id: 2 }], { mode: "overwrite" });
    expect([(await reader.query(`SELECT id FROM ${table}`)).rows, await rowsIn(table)]).toEqual([
      [{ id: 1 }],
      ["2"],
    ]);
  });

  it("gives up on a lock that a writer holds, and leaves the old rows", async () => {
    const table = await postgres.table("(id int PRIMARY KEY); INSERT INTO $T VALUES (1)");
    await otherSession(`BEGIN; INSERT INTO ${table} VALUES (9)`);

    const writing = postgres.write(table, [{ id: 2 }], {
      mode: "overwrite",
      lock_timeout: 0.05,
      max_retries: 1,
    });
    await expect(writing).rejects.toThrow(/holds a lock/);
    expect([await rowsIn(table), await postgres.stagingTables()]).toEqual([["1"], []]);
  });

  it.each(["CASCADE", "SET NULL", "RESTRICT"])(
    "never touches the rows of a table that points at it ON DELETE %s",
    async (action) => {
      const table = await postgres.table(
        "(id int PRIMARY KEY, title text); INSERT INTO $T VALUES (1, 'old'), (2, 'old')",
      );
      const child = await postgres.table(
        `(film int REFERENCES ${table} ON DELETE ${action}); INSERT INTO $T VALUES (1)`,
      );

      await postgres.write(
        table,
        [1, 3].map((id) => ({ id, title: "new" })),
        { mode: "overwrite", truncate: true },
      );
      await expect(postgres.write(table, [{ id: 3, title: "newer" }], { mode: "overwrite" })).rejects.toThrow(
        child,
      );
      expect([await rowsIn(table), await rowsIn(child)]).toEqual([["1|new", "3|new"], ["1"]]);
    },
  );

  it("replaces the rows of a partitioned table, and verifies them first", async () => {
    const table =
      await postgres.table(`(id int PRIMARY KEY, embedding halfvec(1), meta jsonb, at timestamptz DEFAULT now()) PARTITION BY HASH (id);
      CREATE TABLE $T_0 PARTITION OF $T FOR VALUES WITH (MODULUS 2, REMAINDER 0);
      CREATE TABLE $T_1 PARTITION OF $T FOR VALUES WITH (MODULUS 2, REMAINDER 1); INSERT INTO $T VALUES (99)`);
    const from = memorySource(
      range(20, (id) => ({ id, embedding: [id / 10], meta: { id, big: 1e30 } })),
      { splits: 3 },
    );

    const result = await copy({
      from,
      to: postgres.sink(table),
      mode: "overwrite",
      verify: postgres.source(table),
    });
    expect([result.verification.ok, await rowsIn(table, "count(*), max(id)")]).toEqual([true, ["20|20"]]);
  });

  it("can be committed twice, but not after its staging table was dropped", async () => {
    const table = await postgres.table("(id int PRIMARY KEY); INSERT INTO $T VALUES (1)");
    const done = await upToCommit(table, [{ id: 2 }]);
    for (const _ of [1, 2]) await done.sink.commit(done.job, done.results);

    const lost = await upToCommit(table, [{ id: 3 }]);
    await postgres.sql(`DROP TABLE ${lost.job.state.destination.name}`);
    await expect(lost.sink.commit(lost.job, lost.results)).rejects.toThrow(/has been dropped/);
    expect(await rowsIn(table)).toEqual(["2"]);
  });

  it("leaves a staging table that clean removes, unless a task is using it", async () => {
    const table = await postgres.table("(id int PRIMARY KEY); CREATE TABLE vecferry_staging_mine ()");
    onTestFinished(async () => void (await postgres.sql("DROP TABLE vecferry_staging_mine")));
    const { sink, job } = await upToCommit(table, [{ id: 1 }]);
    const [support, server] = [await connector.server(), { url: postgres.login().url, options: {} }];

    const writer = await sink.open(job, { id: "1" });
    const [inUse] = await support.listLeftovers(server);
    expect(inUse).toMatchObject({
      description: expect.stringContaining(table),
      keptBecause: "a job is using it",
    });
    await expect(support.removeLeftover(server, inUse)).rejects.toThrow(/is kept/);
    await writer.abort();

    await expect.poll(() => support.listLeftovers(server)).toEqual([{ ...inUse, keptBecause: undefined }]);
    await support.removeLeftover(server, inUse);
    expect(await postgres.stagingTables()).toEqual(["vecferry_staging_mine"]);
  });
});

describe("a broken connection", () => {
  /** Writes 30 rows in three transactions, and strikes the message that follows the first `skip` of the task. */
  async function writeWithFault(definition, fault, skip) {
    const table = await postgres.table(definition);
    const proxy = await startFaultProxy(`http://127.0.0.1:${postgres.control().port}`);
    onTestFinished(() => proxy.close());

    const rows = range(30, (id) => ({ id, n: id }));
    const schema = inferSchema(rows);
    const sink = pgvectorSink({
      ...postgres.login(),
      port: new URL(proxy.url).port,
      sslmode: "disable",
      table,
      batch_size: 10,
      timeout: 1,
    });
    const job = await sink.begin(schema, "append");
    const writer = await sink.open(job, { id: "0" });
    proxy.arm(fault, { skip });

    const outcome = await writer
      .write(buildBatch(schema, rows))
      .then(() => writer.commit())
      .catch((error) => error);
    await writer.abort();
    expect(proxy.struck).toBe(1);
    return { outcome, counts: (await rowsIn(table, "count(*), count(DISTINCT id)"))[0] };
  }

  // A transaction is four messages: BEGIN, COPY, the rows, and COMMIT.
  it.each([
    ["reset", 2],
    ["stall", 5],
    ["lose_reply", 3],
  ])("costs a table with a key no row (%s)", async (kind, skip) => {
    const result = await writeWithFault("(id int PRIMARY KEY, n int)", { kind }, skip);
    expect(result).toEqual({ outcome: { written: 30 }, counts: "30|30" });
  });

  it("doubles no row of a table without a key", async () => {
    expect(await writeWithFault("(id int, n int)", { kind: "reset" }, 2)).toEqual({
      outcome: { written: 30 },
      counts: "30|30",
    });

    const { outcome, counts } = await writeWithFault("(id int, n int)", { kind: "lose_reply" }, 3);
    expect([outcome.message, counts]).toEqual([expect.stringContaining("may have been stored"), "10|10"]);
  });
});
