import { inspect } from "node:util";
import { readRows } from "@vecferry/core";
import { reservePort } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { connector } from "../src/index.ts";
import { PASSWORD, usePostgres } from "./server.ts";

const postgres = usePostgres();
const selectOne = (options) => postgres.read(undefined, { query: "SELECT 1 AS one", ...options });

it.each(["require", "verify-ca", "verify-full"])(
  "sslmode=%s never falls back to plain text",
  async (mode) => {
    await expect(selectOne({ url: `${postgres.login().url}?sslmode=${mode}` })).rejects.toThrow(
      /does not offer TLS/,
    );
  },
);

it("names what is wrong with a login, and never the password", async () => {
  const unused = await reservePort();
  onTestFinished(unused.release);
  const failures = [
    [{ password: `${PASSWORD}!` }, "unauthenticated"],
    [{ url: postgres.login().url.replace(/:[^:]*@/, "@") }, "unauthenticated"],
    [{ database: "nowhere" }, "not_found"],
    [{ port: unused.port }, "unreachable"],
  ] as const;

  for (const [options, code] of failures) {
    const error = await selectOne(options).catch((thrown) => thrown);
    expect(error.code).toBe(code);
    expect(inspect(error, { depth: 9 })).not.toMatch(/pä55|p%C3%A455/);
  }
});

describe("the server's commands", () => {
  const request = (path = "") => ({ url: postgres.login().url + path, options: {} });

  async function sql(statement, params = {}) {
    const result = await (await connector.server()).sql(request(), statement, params);
    if (!result) return undefined;

    const rows = [];
    for await (const batch of result.batches) rows.push(...readRows(batch));
    return rows;
  }

  it("list tables, or databases if the URL names none", async () => {
    await postgres.sql(
      "CREATE TABLE listed AS SELECT generate_series(1, 5); ANALYZE listed; CREATE VIEW shown AS SELECT 1",
    );
    const { list } = await connector.server();
    const place = { database: "postgres", schema: "public" };

    expect(await list(request())).toEqual([
      { ...place, table: "listed", engine: "table", rows: 5 },
      { ...place, table: "shown", engine: "view" },
    ]);
    expect(await list(request("/public.shown"))).toHaveLength(1);
    expect(await list({ url: request().url.replace(/postgres$/, ""), options: {} })).toEqual([
      { database: "postgres" },
    ]);
  });

  it("run a statement outside a transaction, with parameters and exact values", async () => {
    expect(await sql("CREATE TABLE made (v extensions.vector, n bigint, j jsonb)")).toBeUndefined();
    expect(await sql("VACUUM made")).toBeUndefined();
    expect(
      await sql("INSERT INTO made VALUES ($1, $2, '[1]') RETURNING *, 1.50 AS n", {
        1: "[0.1]",
        2: "9007199254740993",
      }),
    ).toEqual([{ v: Float32Array.of(0.1), n: 2n ** 53n + 1n, j: [1], n_2: "1.50" }]);
    expect([
      await sql("SELECT 1 WHERE false"),
      (await sql("SELECT generate_series(1, 2500)")).length,
    ]).toEqual([[], 2500]);
  });

  it("refuse what they cannot do", async () => {
    await expect(sql("SELECT 1 / (2500 - generate_series(1, 2500))")).rejects.toThrow(/division by zero/);
    await expect(sql("COPY (SELECT 1) TO STDOUT")).rejects.toThrow(/vecferry copy/);
    await expect(sql("SELECT $1", { name: "x" })).rejects.toThrow(/Name them 1, 2/);
  });
});
