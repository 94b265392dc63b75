import { float, parseWhere, scan, writeJob } from "@vecferry/core";
import { copy } from "@vecferry/pipeline";
import { memorySource } from "@vecferry/testkit";
import { Field, FixedSizeList, Float32, Int64, Schema } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { range, usePostgres } from "./server.ts";

const postgres = usePostgres();

/** A column's type, values in PostgreSQL's text, and the value that a read gives for the first of them. */
const TYPES: [type: string, texts: string[], first: unknown][] = [
  ["vector(3)", ["[0.1,-0,1e-45]", "[3.4028235e38,1,2]"], Float32Array.of(0.1, -0, 1e-45)],
  ["vector", ["[1]", "[1,2]"], Float32Array.of(1)],
  ["halfvec(3)", ["[0.5,65504,-6e-8]", "[0.1,-0,3]"], Float32Array.of(0.5, 65504, -(2 ** -24))],
  ["sparsevec(100)", ["{1:0.5,100:2}/100", "{}/100"], { indices: [0, 99], values: Float32Array.of(0.5, 2) }],
  ["sparsevec", ["{7:1}/9", "{1:2}/5"], { indices: [6], values: Float32Array.of(1), size: 9 }],
  ["vector(2)[]", ['{"[1,2]",NULL}', "{}"], [Float32Array.of(1, 2), null]],
  ["bit(11)", ["10000000101"], "10000000101"],
  ["varbit", ["1", "", "000000001"], "1"],
  ["real[]", ["{0.1,NaN,-Infinity,-0}", "{1,NULL}", "{}"], Float32Array.of(0.1, Number.NaN, -Infinity, -0)],
  [
    "integer[][]",
    ["{{1,2},{3,NULL}}", "{}"],
    [
      [1, 2],
      [3, null],
    ],
  ],
  ["text[]", ['{"a,b","",NULL,"NULL"}'], ["a,b", "", null, "NULL"]],
  [
    "jsonb",
    ['{"a": 1.0, "b": 9007199254740993}', "null", '"text"', "0.12345678901234567890123"],
    { a: float(1), b: 2n ** 53n + 1n },
  ],
  ["json", ['{"b":1,\n "a":"\\u0000"}', "1e400"], { b: 1, a: "\0" }],
  ["uuid", ["123e4567-e89b-12d3-a456-426614174000"], "123e4567-e89b-12d3-a456-426614174000"],
  ["numeric(30,5)", ["-1234567890123456789012345.00001", "0", "10000"], "-1234567890123456789012345.00001"],
  ["numeric", ["1.50", "NaN", "-Infinity", "1e200", "0.00000000001", "0.000"], "1.50"],
  ["numeric(3,-2)", ["12300"], "12300"],
  ["smallint", ["-32768"], -32768],
  ["date", ["0001-01-01", "4713-01-01 BC"], "0001-01-01"],
  ["time(3)", ["23:59:59.999"], "23:59:59.999"],
  ["timestamp", ["1999-12-31 23:59:59.999999"], "1999-12-31T23:59:59.999999"],
  ["timestamptz", ["2024-03-05 10:20:30+05:45"], "2024-03-05T04:35:30Z"],
  ["interval", ["1 year -3 days 04:00:00.000001"], "P1Y-3DT4H0.000001S"],
  ["varchar(3)", ["é😀 "], "é😀 "],
  ["char(3)", ["a"], "a  "],
  ["bytea", ["\\x00ff", ""], Uint8Array.of(0, 255)],
  ["inet", ["10.0.0.1", "::1/64"], "10.0.0.1"],
  ["tstzrange", ["[2024-03-05 10:00+00,)"], '["2024-03-05 15:45:00+05:45",)'],
  ["timetz", ["10:00+02"], "10:00:00+02"],
];

async function copyTable(from, to, options = {}, sinkOptions = {}) {
  const source = postgres.source(from, options);
  return writeJob(postgres.sink(to, sinkOptions), await source.schema(), scan(source), { mode: "append" });
}

const dump = (table) => postgres.sql(`SELECT t::text FROM ${table} t ORDER BY id`);

describe("every type", () => {
  let table: string;

  it("is read as the value that it holds", async () => {
    const cell = (text?: string) => (text === undefined ? "NULL" : `'${text}'`);
    const rows = range(7, (id) => `(${id}, ${TYPES.map(([, texts]) => cell(texts[id - 1]))})`);
    table = await postgres.table(
      `(id int PRIMARY KEY, ${TYPES.map(([type], at) => `c${at} ${type}`)}); INSERT INTO $T VALUES ${rows}`,
    );

    const [first, last] = await Promise.all(
      ["id = 1", "id = 7"].map((where) => postgres.read(table, {}, { filters: parseWhere(where) })),
    );
    expect(first).toEqual([
      { id: 1, ...Object.fromEntries(TYPES.map(([, , value], at) => [`c${at}`, value])) },
    ]);
    expect(Object.values(last[0])).toEqual([7, ...TYPES.map(() => null)]);
  });

  it("arrives in a new table with its type and value, by INSERT and by an upsert", async () => {
    const target = postgres.newName();
    for (const _ of ["insert", "upsert"]) {
      await copyTable(table, target);
      expect(await dump(target)).toBe(await dump(table));
    }
    expect(await postgres.typesOf(target)).toBe(await postgres.typesOf(table));
  });

  it("arrives by COPY when no column needs its text parsed", async () => {
    const drops = TYPES.flatMap(([type], at) => (/inet|range|timetz/.test(type) ? `DROP c${at}` : []));
    await postgres.sql(`ALTER TABLE ${table} ${drops}`);

    const target = postgres.newName();
    await copyTable(table, target);
    expect(await dump(target)).toBe(await dump(table));
  });
});

it("reads and writes domains, enums and composite types", async () => {
  await postgres.sql(`CREATE DOMAIN embedding AS vector(2); CREATE DOMAIN year AS int CHECK (VALUE > 0);
    CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE TYPE pair AS (a int, b text)`);
  const definition = "(id int PRIMARY KEY, v embedding, years year[], mood mood, moods mood[], pair pair)";
  const source = await postgres.table(
    `${definition}; INSERT INTO $T VALUES (1, '[1,2]', '{1979}', 'glad', '{sad}', '(,)')`,
  );
  const target = await postgres.table(definition);

  await copyTable(source, target);
  expect(await dump(target)).toBe(await dump(source));
  expect(await postgres.read(target)).toEqual([
    { id: 1, v: Float32Array.of(1, 2), years: [1979], mood: "glad", moods: ["sad"], pair: "(,)" },
  ]);
});

it("rejects a stored value that Arrow cannot hold, by its key, and carries it as text when told to", async () => {
  const table = await postgres.table(`(id int PRIMARY KEY, at timestamptz, price numeric(5,2), list int[]);
    INSERT INTO $T VALUES (10, 'infinity', 1, '{}'), (20, NULL, 'NaN', '{}'), (30, NULL, 1, '{{1}}'),
      (40, NULL, 1, '[0:0]={1}'), (50, NULL, 1, '{1}')`);

  const rejects = [];
  const rows = await postgres.read(table, {}, { onReject: (reject) => rejects.push(reject) });
  expect(rows.map(({ id }) => id)).toEqual([50]);
  expect(rejects.map(({ row, location, column }) => [row, location, column])).toEqual([
    [1, "id 10", "at"],
    [2, "id 20", "price"],
    [3, "id 30", "list"],
    [4, "id 40", "list"],
  ]);
  expect(rejects.every(({ reason }) => reason.includes("text_columns"))).toBe(true);

  const target = postgres.newName();
  await copyTable(table, target, { text_columns: "at, price, list" });
  expect([await dump(target), await postgres.typesOf(target)]).toEqual([
    await dump(table),
    await postgres.typesOf(table),
  ]);
});

it("rejects every value that the server would round, cut or misread without an error", async () => {
  const cases = [
    ["numeric(5,2)", "1.005", /decimal places/],
    ["numeric(3,-2)", "12345", /scale/],
    ["timestamp(0)", "2024-03-05T10:20:30.5", /finer/],
    ["timestamptz", "2024-03-05T10:20:30.0000001Z", /finer/],
    ["interval day", "P1DT1H", /finer/],
    ["date", "2024-03-05T10:00:00Z", /without a time/],
    ["varchar(2)", "ab ", /3 characters/],
    ["smallint", 40_000, /range/],
    ["text", "a\0b", /NUL/],
    ["jsonb", { a: "\0" }, /NUL/],
    ["bit(3)", "10", /2 bits/],
    ["vector(2)", [1, 2, 3], /3 elements/],
    ["halfvec(1)", [70_000], /too large/],
    ["sparsevec(5)", { indices: [5], values: [1] }, /below 5/],
    ["sparsevec(6)", { indices: [1, 1], values: [1, 2] }, /twice/],
    ["int[][]", [[1], [2, 3]], /one length/],
  ] as const;
  const table = await postgres.table(`(id int PRIMARY KEY, ${cases.map(([type], at) => `c${at} ${type}`)})`);

  const rows = [...cases.map(([, value], at) => ({ id: at, [`c${at}`]: value })), { id: 99 }];
  const { rejects, written } = await postgres.write(table, rows);
  expect(written).toBe(1);
  expect(rejects).toMatchObject(
    cases.map(([, , reason], at) => ({
      row: at + 1,
      column: `c${at}`,
      reason: expect.stringMatching(reason),
    })),
  );
});

it("takes vectors and other values in the forms that dumps have", async () => {
  const table = await postgres.table(
    "(id int, v vector(3), s sparsevec(4), r real[], b bit(8), j jsonb, ok boolean, raw bytea)",
  );
  const texts = {
    v: "[0.1,2,3]",
    s: "{2:0.5}/4",
    r: "{1,2}",
    b: "10100000",
    j: '{"a":1}',
    ok: "t",
    raw: "\\x01",
  };
  const others = {
    v: "{3:1}/3",
    s: { indices: [3, 0, 1], values: [1.5, 2.5, 0] },
    b: Uint8Array.of(0xa0),
    j: { a: 1e21 },
  };

  expect((await postgres.write(table, [{ id: 1, ...texts }])).codes).toEqual([]);
  await postgres.write(table, [{ id: 2, ...others }]);
  expect((await postgres.sql(`SELECT * FROM ${table} ORDER BY id`)).split("\n")).toEqual([
    '1|[0.1,2,3]|{2:0.5}/4|{1,2}|10100000|{"a": 1}|t|\\x01',
    '2|[0,0,1]|{1:2.5,4:1.5}/4||10100000|{"a": 1000000000000000000000.0}||',
  ]);
});

it("gives a notice when a type changes a value", async () => {
  const table = await postgres.table(
    "(v vector(1), h halfvec(1), r real, j jsonb, s sparsevec(3), c char(2))",
  );
  const noticesOf = async (row) => (await postgres.write(table, [row])).notices.map(({ message }) => message);

  expect(await noticesOf({ v: [0.1], h: [0.5], r: 0.1, j: { a: -0.05 } })).toEqual([]);
  expect(await noticesOf({ v: [0.1 + 0.2], h: [0.1], r: 0.1 + 0.2, j: { a: -0 } })).toEqual(
    ["float32", "halfvec", "real", "-0.0"].map((word) => expect.stringContaining(word)),
  );
  expect(await noticesOf({ s: [0, 1, 0], c: "ab" })).toEqual([]);
  expect(await noticesOf({ s: { indices: [0, 2], values: [0, 1] }, c: "a" })).toEqual(
    ["sparsevec", "char"].map((word) => expect.stringContaining(word)),
  );
});

it("encodes numerics and halfvecs as the server's own parser does", async () => {
  const digits = fc.stringMatching(/^[0-9]{1,30}$/);
  const numeric = fc.tuple(fc.boolean(), digits, digits, fc.integer({ min: -40, max: 40 }));
  const half = fc.oneof(
    fc.float({ min: -65_504, max: 65_504, noNaN: true }),
    fc.integer({ min: 1, max: 8191 }).map((n) => n / 2),
  );
  const rows = fc
    .sample(fc.tuple(numeric, half), { seed: 17, numRuns: 2000 })
    .map(([[minus, whole, fraction, exponent], h], id) => {
      const n = `${minus ? "-" : ""}${whole}.${fraction}e${exponent}`;
      return { id, n, n_text: n, h: Float32Array.of(h), h_text: `[${Object.is(h, -0) ? "-0" : h}]` };
    });

  const table = await postgres.table(
    "(id int PRIMARY KEY, n numeric, n_text text, h halfvec(1), h_text text)",
  );
  await postgres.write(table, rows);
  const wrong = `n::text <> n_text::numeric::text OR h::text <> h_text::halfvec::text`;
  expect(await postgres.sql(`SELECT count(*), count(*) FILTER (WHERE ${wrong}) FROM ${table}`)).toBe(
    "2000|0",
  );
  expect((await postgres.read(table)).map(({ n }) => n).join("\n")).toBe(
    await postgres.sql(`SELECT n FROM ${table} ORDER BY id`),
  );
});

describe("a new table", () => {
  const keyOf = (table) =>
    postgres.sql(`SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = '${table}_pkey'`);

  it.each(["append", "overwrite"])(
    "gets vector(N) from its rows, and a primary key, in the mode %s",
    async (mode) => {
      const table = postgres.newName();
      const rows = [[1], null, [0.5, 1], [1, 2.5]].map((embedding, id) => ({
        id,
        embedding,
        scores: [0.1 + 0.2],
        meta: { a: 1 },
      }));

      const { rejects } = await postgres.write(table, rows, { mode });
      expect(await postgres.typesOf(table)).toBe(
        "id bigint, embedding vector(2), scores double precision[], meta jsonb",
      );
      expect(await keyOf(table)).toBe("PRIMARY KEY (id)");
      expect(rejects).toMatchObject([{ row: 1, column: "embedding" }]);
    },
  );

  it.each([
    ["embedding", "[0.5,0.25]", "vector(2)"],
    ["title_vec", "{0.5,0.25}", "vector(2)"],
    ["embedding", "{1:0.5,7:2}/100", "sparsevec(100)"],
    ["sparse", { 17: 0.25 }, "sparsevec(1000000000)"],
    ["embedding", "see the notes", "text"],
    ["embedding", { model: "small" }, "jsonb"],
    ["note", "[0.5,0.25]", "text"],
    ["member_ids", [7, 8], "bigint[]"],
    ["vector_ids", [7, 8], "bigint[]"],
    ["sparse_values", new Float32Array([0.5]), "real[]"],
  ])("gives %s with the value %j the type %s", async (name, value, type) => {
    const table = postgres.newName();
    const from = memorySource([
      { id: 1, [name]: null },
      { id: 2, [name]: value },
    ]);

    const result = await copy({ from, to: postgres.sink(table), verify: postgres.source(table) });
    expect(result.verification).toMatchObject({ ok: true, matched: 2 });
    expect(await postgres.typesOf(table)).toBe(`id bigint, ${name} ${type}`);
  });

  it("takes id for its key, and not ID beside it", async () => {
    const table = postgres.newName();
    await postgres.write(table, [{ ID: 7, id: 1 }]);
    expect(await keyOf(table)).toBe("PRIMARY KEY (id)");
  });

  it("gets a generated key if the rows have no id, and the size that the schema states", async () => {
    const table = postgres.newName();
    const schema = new Schema([
      new Field("x", new FixedSizeList(4, new Field("item", new Float32(), true)), true),
    ]);
    await postgres.write(table, [{ x: null }, { x: null }], { schema, mode: "overwrite" });

    expect([await postgres.typesOf(table), await keyOf(table)]).toEqual([
      "id bigint, x vector(4)",
      "PRIMARY KEY (id)",
    ]);
    expect(await postgres.sql(`SELECT last_value FROM ${table}_id_seq`)).toBe("2");
  });

  it("obeys primary_key, column_types and vector_field", async () => {
    const table = postgres.newName();
    const options = {
      primary_key: "doc, part",
      column_types: '{"e": "halfvec", "doc": "varchar(9)"}',
      vector_field: "xs",
    };
    await postgres.write(
      table,
      [{ id: 1, doc: "a", part: 1, e: [0.5], xs: [1.5, 2], embedding: [0.5] }],
      options,
    );

    expect(await postgres.typesOf(table)).toBe(
      "id bigint, doc character varying(9), part bigint, e halfvec(1), xs vector(2), embedding double precision[]",
    );
    expect(await keyOf(table)).toBe("PRIMARY KEY (doc, part)");
  });

  it("gets the key of the table that it is copied from, and merges no rows of a table without one", async () => {
    const keyed = await postgres.table("(id int, a int, b text, PRIMARY KEY (b, a))");
    const keyless = await postgres.table("(id int); INSERT INTO $T VALUES (1), (1), (NULL)");
    await copyTable(keyed, "keyed_copy");
    await copyTable(keyless, "keyless_copy");

    expect([await keyOf("keyed_copy"), await dump("keyless_copy")]).toEqual([
      "PRIMARY KEY (b, a)",
      await dump(keyless),
    ]);
  });

  it("gets a column for each of a point's named vectors", async () => {
    const table = postgres.newName();
    const vector = {
      image: Float32Array.of(1, 2),
      words: { indices: [7], values: Float32Array.of(0.5) },
      tokens: [Float32Array.of(1)],
    };
    await postgres.write(table, [{ id: 1, vector }]);

    expect(await postgres.typesOf(table)).toBe(
      "id bigint, image vector(2), words sparsevec(1000000000), tokens vector[]",
    );
    expect(await dump(table)).toBe('(1,"[1,2]",{8:0.5}/1000000000,{[1]})');
  });

  it("keeps names as text, and refuses those that PostgreSQL would cut", async () => {
    const odd = `a"; DROP TABLE x; --\\'`;
    await postgres.write(`public."Odd.""Name"`, [{ id: 1, [odd]: odd }], { mode: "overwrite" });
    expect(
      await postgres.read(`"Odd.""Name"`, {}, { filters: [{ op: "=", column: [odd], value: odd }] }),
    ).toEqual([{ id: 1, [odd]: odd }]);

    await expect(postgres.write(postgres.newName(), [{ ["é".repeat(32)]: 1 }])).rejects.toThrow(/63 bytes/);
    expect(() => postgres.sink("t".repeat(64))).toThrow(/63 bytes/);
  });

  it("takes no SQL from a type in an option or in a file's metadata", async () => {
    const type = "int); CREATE TABLE injected (a int";
    const metadata = new Map([["vecferry:postgres", JSON.stringify({ version: 1, type })]]);
    const schema = new Schema([new Field("a", new Int64(), true, metadata)]);

    await expect(postgres.write("never", [{ a: 1 }], { schema })).rejects.toThrow(/records a type/);
    await expect(postgres.write("never", [{ a: 1 }], { column_types: { a: "int, b int" } })).rejects.toThrow(
      /column_types/,
    );
    expect(await postgres.sql("SELECT to_regclass('injected'), to_regclass('never')")).toBe("|");
  });
});
