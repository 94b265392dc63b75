import { readFileSync } from "node:fs";
import {
  buildBatch,
  inferSchema,
  type Job,
  type Row,
  readRows,
  type Sink,
  type Task,
  textField,
  toPlain,
} from "@vecferry/core";
import { startHttpProxy } from "@vecferry/testkit";
import { Field, FixedSizeList, Float32, Schema, Table } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { clickhouseSink, type SinkOptions } from "../src/index.ts";
import { useServer } from "./server.ts";

const server = useServer();
const sinkOf = (options: SinkOptions) => clickhouseSink({ ...server.login(), ...options });
const count = async (table: string) => Number(await server.sql(`SELECT count() FROM ${table}`));
const staged = () => server.sql("SELECT count() FROM system.tables WHERE name LIKE 'vecferry_staging%'");

const rows = Array.from({ length: 60 }, (_, id) => ({
  id,
  text: id % 5 ? "x".repeat(id) : null,
  v: id % 7 ? [id + 0.5] : null,
}));
const schema = inferSchema(rows);

/** Runs a task over `given` in batches of `size`, and gives the offsets that it confirmed. */
async function runTask(sink: Sink, job: Job, task: Task, given: Row[], size: number): Promise<number[]> {
  const confirmed: number[] = [];
  const writer = await sink.open(job, { ...task, onConfirmed: ({ handled }) => confirmed.push(handled) });
  for (let at = task.offset ?? 0; at < given.length; at += size)
    await writer.write(buildBatch(schema, given.slice(at, at + size)));
  await writer.commit();
  return confirmed;
}

describe("inserts land once", () => {
  it("when a task runs again or resumes in other batches, with rejects among its rows", async () => {
    const table = await server.table(
      "(id UInt8, text Nullable(String), v Array(Float64)) ORDER BY id SETTINGS non_replicated_deduplication_window = 100",
    );
    const job = await sinkOf({ table, batch_size: 12, batch_bytes: 400 }).begin(schema);
    const task = { id: "a", onReject() {} };
    const sink = sinkOf({ table });

    const confirmed = await runTask(sink, job, task, rows, 60);
    expect(new Set(confirmed.map((end, at) => end - (confirmed[at - 1] ?? 0))).size).toBeGreaterThan(2);
    expect(await runTask(sink, job, task, rows, 1)).toEqual(confirmed);
    expect(await runTask(sink, job, { ...task, offset: confirmed[1] }, rows, 7)).toEqual(confirmed.slice(2));

    expect(job).toMatchObject({ guarantee: "idempotent", resumable: true });
    expect(await count(table)).toBe(rows.filter(({ v }) => v).length);
  });

  it("while identical batches, tasks and jobs all land", async () => {
    const table = server.newName();
    const sink = sinkOf({ table, create_table: true, batch_size: 1 });
    const twins = [rows[1], rows[1]] as Row[];

    for (const job of [await sink.begin(schema), await sink.begin(schema)]) {
      for (const id of ["a", "b"]) await runTask(sink, job, { id }, twins, 1);
    }
    expect(await count(table)).toBe(8);
  });

  it("but a task that runs again with other rows loses none", async () => {
    const table = server.newName();
    const sink = sinkOf({ table, create_table: true });
    const job = await sink.begin(schema, "append", { distributed: true });

    await runTask(sink, job, { id: "a" }, rows.slice(0, 5), 5);
    await runTask(sink, job, { id: "a" }, rows.slice(5, 10), 5);
    expect(await count(table)).toBe(10);
  });

  it("when a source gives the keys of its JSON in another order", async () => {
    const table = server.newName();
    const json = new Schema([textField("payload", "json")]);
    const sink = sinkOf({ table, create_table: true });
    const job = await sink.begin(json);

    for (const payload of [
      { a: 1, bb: 2 },
      { bb: 2, a: 1 },
    ]) {
      const writer = await sink.open(job, { id: "a" });
      await writer.write(buildBatch(json, [{ payload }]));
      await writer.commit();
    }
    expect(await count(table)).toBe(1);
  });

  it.each([
    ["ORDER BY id", false, "cannot deduplicate"],
    ["ENGINE = Memory", false, "cannot deduplicate"],
    [
      "ORDER BY id SETTINGS non_replicated_deduplication_window = 100",
      true,
      "remembers only its last 100 inserts",
    ],
  ])("or the job says that they may not: %s", async (definition, distributed, warning) => {
    const table = await server.table(`(id Int64) ${definition}`);
    const warnings: string[] = [];
    const job = await sinkOf({ table }).begin(inferSchema([{ id: 1 }]), "append", {
      distributed,
      onWarning: (text) => warnings.push(text),
    });

    expect(job).toMatchObject({ guarantee: "at-least-once", resumable: false });
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });

  it("even across more than 100 partitions", async () => {
    const table = server.newName();
    await server.write(
      Array.from({ length: 110 }, (_, id) => ({ id })),
      { table, create_table: true, partition_by: "id" },
    );

    expect(await count(table)).toBe(110);
  });
});

describe("overwrite", () => {
  it.each(["ENGINE = ReplacingMergeTree PARTITION BY id % 2 ORDER BY id COMMENT 'mine'", "ENGINE = Memory"])(
    "keeps the definition %s, shows nothing early, and may be committed twice",
    async (definition) => {
      const table = await server.table(`(id Int64, extra String DEFAULT 'e' COMMENT 'c') ${definition}`);
      await server.sql(`INSERT INTO ${table} (id) VALUES (100)`);
      const before = await server.sql(`SHOW CREATE ${table}`);

      const sink = sinkOf({ table });
      const ids = inferSchema([{ id: 1 }]);
      const job = await sink.begin(ids, "overwrite");
      const writer = await sink.open(job, { id: "a" });
      await writer.write(buildBatch(ids, [{ id: 1 }]));
      await writer.commit();
      expect(await server.read({ table })).toEqual([{ id: 100, extra: "e" }]);

      await sink.commit(job, []);
      await sink.commit(job, []);
      expect(job.guarantee).toBe("atomic");
      expect(await server.read({ table })).toEqual([{ id: 1, extra: "e" }]);
      expect(await server.sql(`SHOW CREATE ${table}`)).toBe(before);
      expect(await staged()).toBe("0");
    },
  );

  it("does not report a commit whose staging table is gone", async () => {
    const sink = sinkOf({ table: await server.table("(id Int64) ORDER BY id") });
    const job = await sink.begin(inferSchema([{ id: 1 }]), "overwrite");
    await sink.abort(job);

    await expect(sink.commit(job, [])).rejects.toThrow("is gone");
  });

  it("defines a table of ours anew for other columns, but no other table", async () => {
    const [ours, theirs] = [server.newName(), await server.table("(id Int64) ORDER BY id")];
    await server.write([{ id: 1 }], { table: ours, create_table: true });

    expect((await server.write([{ name: "a" }], { table: ours, mode: "overwrite" })).warnings).toHaveLength(
      1,
    );
    expect(await server.read({ table: ours })).toEqual([{ name: "a" }]);
    await expect(server.write([{ name: "a" }], { table: theirs, mode: "overwrite" })).rejects.toMatchObject({
      column: "name",
    });
    expect(await staged()).toBe("0");
  });

  it("with no rows empties the table", async () => {
    const table = await server.table("ORDER BY id AS SELECT 1 AS id");
    await server.write([], { table, mode: "overwrite" });

    expect(await count(table)).toBe(0);
  });

  it("refuses a table that only points at its rows", async () => {
    const table = await server.table("(id Int64) ENGINE = Merge(default, '^none$')");

    await expect(server.write([{ id: 1 }], { table, mode: "overwrite" })).rejects.toMatchObject({
      code: "unsupported",
    });
  });
});

describe("a job that fails", () => {
  async function* failing(count: number) {
    yield* rows.slice(0, count);
    throw new Error("the input broke");
  }

  it.each(["append", "overwrite", "error", "ignore"] as const)(
    "in the mode %s leaves no empty or partial new table",
    async (mode) => {
      const table = server.newName();

      await expect(server.write(failing(3), { table, schema, mode, create_table: true })).rejects.toThrow(
        "the input broke",
      );
      expect(await server.sql(`EXISTS ${table}`)).toBe("0");
      expect(await staged()).toBe("0");
    },
  );

  it("names the row and column, and says what had landed", async () => {
    const table = server.newName();
    const given = new Table(
      [[1, 2, 3], [null]].map((ids) =>
        buildBatch(
          schema,
          ids.map((id) => ({ id })),
        ),
      ),
    );
    const options = {
      table,
      create_table: true,
      order_by: "id",
      batch_size: 1,
      concurrency: 1,
      on_reject: undefined,
    };

    await expect(server.write(given, options)).rejects.toMatchObject({ row: 4, column: "id", written: 2 });
    expect(await count(table)).toBeGreaterThanOrEqual(2);
  });
});

describe("columns", () => {
  it.each([
    [{ id: 1, Name: "a" }, 'no column "Name" that takes inserts. Did you mean "name"?'],
    [{ id: 1, name: "a", doubled: 2 }, 'no column "doubled" that takes inserts'],
    [{ id: 1 }, 'lacks the table\'s column "name"'],
    [{ id: [1], name: "a" }, 'Column "id" is List<Int64> in the input'],
  ])("that cannot fit are refused before any row moves: %o", async (row, message) => {
    const table = await server.table("(id Int8, name String, doubled Int16 MATERIALIZED id * 2) ORDER BY id");

    await expect(sinkOf({ table }).begin(inferSchema([row]))).rejects.toThrow(message);
  });

  it("take their type's default for null only on request", async () => {
    const table = await server.table(
      "(id Int8, e Enum8('a' = 5), v Array(Float32), t Tuple(u UUID), j JSON, left String) ORDER BY id",
    );
    const row = { id: null, e: null, v: null, t: null, j: { a: null, b: 1 } };
    const stored = {
      id: 0,
      e: "a",
      v: new Float32Array(),
      t: { u: "00000000-0000-0000-0000-000000000000" },
      j: { b: 1 },
      left: "",
    };

    await server.write([row], { table, null_as_default: true });
    await server.write(buildBatch(inferSchema([row]), [row]), { table, null_as_default: true });
    expect(await server.read({ table })).toEqual([stored, stored]);
  });

  it("are converted as the sink's expectation says", async () => {
    const table =
      await server.table(`(id String, v Array(Float32), at DateTime, price Decimal(5, 2), ip IPv6, u UUID,
      tags Map(String, Int8), place Point, meta String, doc JSON, added UInt8 DEFAULT 7) ORDER BY id`);
    const given = [
      {
        id: 1,
        v: [0.1],
        at: "2024-03-05 10:20:30+01:00",
        price: 1.5,
        ip: "0:0::1",
        u: "AB".repeat(16),
        tags: { a: 1 },
        place: [1, 2],
        meta: { k: [1] },
        doc: '{"x":1.0}',
      },
    ];
    const batch = buildBatch(inferSchema(given), given);
    await server.write(batch, { table });

    const rules = await sinkOf({ table }).expectation?.(batch.schema);
    const expected = rules?.expected(readRows(batch)[0] as Row) as Row;
    const [stored] = await server.read({ table });

    expect(stored).toMatchObject({
      id: "1",
      at: "2024-03-05T09:20:30Z",
      price: "1.50",
      ip: "::1",
      meta: '{"k":[1]}',
      doc: { x: 1 },
    });
    expect(rules?.difference(expected, rules.actual(stored as Row))).toBeUndefined();
    expect(rules?.difference(expected, rules.actual({ ...stored, price: "1.51" } as Row))).toContain("price");
  });

  it("from a sliced Arrow table of fixed-size vectors keep their rows", async () => {
    const fixed = new Schema([
      ...inferSchema([{ id: 1, ok: true }]).fields,
      new Field("v", new FixedSizeList(2, new Field("item", new Float32())), true),
    ]);
    const given = rows.map(({ id }) => ({
      id,
      ok: id % 3 === 0,
      v: id % 4 ? new Float32Array([id, 0.5]) : null,
    }));
    const table = server.newName();
    await server.write(new Table(buildBatch(fixed, given)).slice(3, 50), {
      table,
      create_table: true,
      order_by: "id",
    });

    expect(await server.read({ table })).toEqual(given.slice(3, 50));
  });

  it("number a program's rejects by its own rows", async () => {
    const table = await server.table("(id UInt8) ORDER BY id");
    const given = [{ id: "x" }, { id: 1 }, { id: 300 }, 5, { id: 2 }, { id: -1 }] as object[];
    const { written, rejects } = await server.write(given, { table, schema: inferSchema([{ id: 1 }]) });

    expect(written).toBe(2);
    expect(rejects.map(({ row }) => row).sort()).toEqual([1, 3, 4, 6]);
  });
});

describe("a table that we create", () => {
  it("keeps null, absent and empty apart at any depth, under any names", async () => {
    const name = fc.constantFrom(
      "",
      "a",
      "a.b",
      "null",
      "unnamed",
      "1",
      "`",
      "size0",
      "_vecferry_nulls",
      "__proto__",
    );
    const leaf = fc.constantFrom(null, 1, 0.5, "", true);
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.array(tie("value"), { maxLength: 2 }),
        fc.dictionary(name, tie("value"), { maxKeys: 2 }),
      ),
    }));
    const hollowed = (given: unknown): unknown[] => {
      if (Array.isArray(given)) return [null, [], given.flatMap(hollowed), given];
      if (typeof given !== "object" || given === null) return [null, given];
      const variants = Object.entries(given).flatMap(([key, member]) =>
        hollowed(member).map((each) => ({ ...given, [key]: each })),
      );
      return [null, ...variants];
    };

    const property = fc.asyncProperty(fc.dictionary(name, value, { minKeys: 1, maxKeys: 3 }), async (row) => {
      const given = [{}, ...hollowed(row).slice(1)].map((each, id) => ({ id, ...(each as object) }));
      const batch = buildBatch(inferSchema(given), given);
      const table = server.newName();

      expect((await server.write(batch, { table, create_table: true, order_by: "id" })).rejects).toEqual([]);
      expect(await server.read({ table })).toEqual(readRows(batch).map(toPlain));
    });
    await fc.assert(property, { seed: 6, numRuns: Number(process.env.RUNS ?? 15) });
  });

  it("takes more column names than fit into a URL", async () => {
    const table = server.newName();
    const row = Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`${"é".repeat(25)}${at}`, at]));
    const proxy = await startHttpProxy(server.control().url);
    await server.write([row], { url: proxy.url, table, create_table: true }).finally(proxy.close);

    expect(await server.read({ table })).toEqual([row]);
    expect(Math.max(...proxy.requests.map(({ path }) => path.length))).toBeLessThan(8000);
  });

  it("does not let lists with dotted names become a Nested", async () => {
    const [table, given] = [
      server.newName(),
      [{ "tags.en": ["a", "b"], "tags.de": ["c"], a: [1], "a.b": [] }],
    ];
    await server.write(given, { table, create_table: true });

    expect(await server.read({ table })).toEqual(given);
  });

  it("has no column for null marks until a null needs one, and a mark gives way to a later value", async () => {
    const table = server.newName();
    const names = () => server.sql(`SELECT groupArray(name) FROM system.columns WHERE table = '${table}'`);
    await server.write([{ id: 1, tags: ["a"] }], { table, create_table: true, order_by: "id" });
    expect(await names()).toBe("['id','tags']");

    await server.write([{ id: 2, tags: null }, { id: 3 }], { table });
    await server.sql(`ALTER TABLE ${table} UPDATE tags = ['b'] WHERE id = 3 SETTINGS mutations_sync = 1`);
    expect(await names()).toBe("['id','tags','_vecferry_nulls']");
    expect((await server.read({ table, ordered: true })).map(({ tags }) => tags)).toEqual([
      ["a"],
      null,
      ["b"],
    ]);
    expect(await server.read({ table, columns: "id", where: "tags IS NULL" })).toEqual([{ id: 2 }]);
  });

  it("takes no SQL from a type in a file's metadata", async () => {
    const type = "Nullable(String)) ENGINE = Log --";
    const given = new Schema([
      inferSchema([{ a: "" }]).fields[0]?.clone({
        metadata: new Map([["vecferry:clickhouse:type", type]]),
      }) as Field,
    ]);
    const table = server.newName();
    await server.write([{ a: "x" }], { table, schema: given, create_table: true });

    expect(await server.sql(`SELECT engine FROM system.tables WHERE name = '${table}'`)).toBe("MergeTree");
  });

  it("is still read as version 1 wrote it, and refused if a newer version did", async () => {
    const script = readFileSync(new URL("fixtures/table-v1.sql", import.meta.url), "utf8");
    for (const statement of script.trim().split(";\n")) await server.sql(statement);

    expect(await server.read({ table: "version_1" })).toEqual([
      { id: 7, vector: { "": new Float32Array([0.5]) }, payload: { a: null }, bytes: Uint8Array.of(255) },
      { id: 8, vector: {}, payload: {}, bytes: new Uint8Array() },
    ]);

    await server.sql("ALTER TABLE version_1 MODIFY COMMENT 'vecferry:2 {}'");
    await expect(server.read({ table: "version_1" })).rejects.toThrow("newer vecferry");
  });
});
