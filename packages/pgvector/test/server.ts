import { type Row, readRows, scan, writeRows } from "@vecferry/core";
import { type PostgresServer, startPostgres } from "@vecferry/testkit";
import { afterAll, beforeAll } from "vitest";
import { pgvectorSink, pgvectorSource } from "../src/index.ts";

export const PASSWORD = "pä55 word:&%";

/**
 * A server for one test file. Its settings are unusual, and pgvector is outside the search path, so that any
 * dependence on either shows. The user `app` may create tables, and is no superuser.
 */
export function usePostgres() {
  let server: PostgresServer;
  let tables = 0;

  beforeAll(async () => {
    server = await startPostgres({
      settings: { timezone: "Asia/Kathmandu", datestyle: "SQL, DMY", standard_conforming_strings: "off" },
    });
    await server.sql(`
      CREATE SCHEMA extensions; CREATE EXTENSION vector SCHEMA extensions; GRANT USAGE ON SCHEMA extensions TO PUBLIC;
      SET scram_iterations = 1;
      CREATE ROLE app LOGIN PASSWORD '${PASSWORD}'; GRANT CREATE ON SCHEMA public TO app;
      CREATE ROLE guest LOGIN PASSWORD '${PASSWORD}';`);
  });
  afterAll(() => server?.stop());

  const login = (user = "app") => ({
    url: `postgres://${user}:${encodeURIComponent(PASSWORD)}@127.0.0.1:${server.port}/postgres`,
    backoff_factor: 0.01,
  });

  /** Runs SQL through psql as `app`, with pgvector's types at hand and times in UTC. */
  const sql = (statements: string) =>
    server.sql(`SET ROLE app; SET search_path = public, extensions; SET timezone = UTC; SET datestyle = ISO;
      SET standard_conforming_strings = on; ${statements}`);

  const source = (table, options = {}) => pgvectorSource({ ...login(), table, ...options });
  const sink = (table, options = {}) => pgvectorSink({ ...login(), table, create_table: true, ...options });
  const newName = () => `t${++tables}`;

  return {
    control: () => server,
    login,
    sql,
    source,
    sink,
    newName,

    /** Creates a table from what follows its name in CREATE TABLE. In all the statements, `$T` stands for its name. */
    async table(definition: string): Promise<string> {
      const name = newName();
      await sql(`CREATE TABLE $T ${definition}`.replaceAll("$T", name));
      return name;
    },

    async read(table, options = {}, request = {}): Promise<Row[]> {
      const rows: Row[] = [];
      for await (const batch of scan(source(table, options), request)) rows.push(...readRows(batch));
      return rows;
    },

    /** Writes rows, and gives the result with the rejects and the notices' codes. */
    async write(table, rows, { mode = "append", schema = undefined, ...options } = {}) {
      const rejects = [];
      const onReject = (reject) => rejects.push(reject);
      const result = await writeRows(sink(table, options), rows, { mode, schema, onReject });
      rejects.sort((left, right) => left.row - right.row);
      return { ...result, rejects, codes: result.notices.map(({ code }) => code) };
    },

    /** The type of each column, as psql shows it. */
    typesOf: (table: string) =>
      sql(`SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum)
        FROM pg_attribute WHERE attrelid = '${table}'::regclass AND attnum > 0 AND NOT attisdropped`),

    async stagingTables(): Promise<string[]> {
      const names = await server.sql("SELECT relname FROM pg_class WHERE relname LIKE 'vecferry%'");
      return names.split("\n").filter(Boolean);
    },
  };
}

export const range = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));
