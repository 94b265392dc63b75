import { deepStrictEqual, equal } from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { rowReader, scan, writeRows } from "@vecferry/core";
import { pgvectorSink, pgvectorSource } from "@vecferry/pgvector";
import { createTempFolder, startPostgres } from "@vecferry/testkit";
import pg from "pg";
import { vecferry } from "../command.ts";
import { type Contender, fasterThan, once, type Scenario, shareOf } from "../scenario.ts";
import { batches, flatRows, USUAL } from "../workloads.ts";

const DEFINITION = `(id bigint PRIMARY KEY, vector vector(768), title text, category text, year bigint,
  score double precision, published boolean)`;
const COLUMNS = ["id", "vector", "title", "category", "year", "score", "published"];
/** Rows in one statement of the loops. */
const LOOP_ROWS = 500;

interface ReadRow {
  id: number | string;
  vector: ArrayLike<number>;
}

export const pgvector: Scenario = {
  name: "pgvector",
  title: "Writing to and reading from PostgreSQL with pgvector",
  async setUp(bench) {
    const count = Math.round(30_000 * bench.scale);

    const server = await startPostgres({ settings: { fsync: "on", max_wal_size: "4GB", autovacuum: "off" } });
    const { url } = server;
    const folder = createTempFolder("bench");
    const client = new pg.Client({ connectionString: url, ssl: false });
    await client.connect();
    for (const cleanUp of [() => server.stop(), folder.remove, () => client.end()]) bench.defer(cleanUp);

    const psql = (command: string) =>
      promisify(execFile)(server.psql, ["-Xq", "-v", "ON_ERROR_STOP=1", "-c", command, url]);
    const dump = join(folder.path, "source.bin");
    const arrow = [...batches(USUAL, count)];
    const objects = [...flatRows(USUAL, count)] as Record<string, unknown>[];

    await server.sql(`CREATE EXTENSION vector; CREATE TABLE source ${DEFINITION}`);
    await writeRows(pgvectorSink({ url, table: "source" }), arrow);
    await server.sql("VACUUM ANALYZE source");
    await psql(`\\copy source TO '${dump}' (FORMAT binary)`);

    // Comparing every vector would take longer than writing them, so every tenth row stands for the rest.
    const summary = (table: string, rows: number) =>
      server.sql(
        `SELECT count(*), sum(hashtext(md5(record_send(t)))) FILTER (WHERE id % 10 = 0) FROM ${table} t WHERE id < ${rows}`,
      );

    const writing = (
      name: string,
      role: Contender["role"],
      points: number,
      write: () => Promise<unknown>,
    ): Contender => ({
      name,
      role,
      points,
      before: () => server.sql(`DROP TABLE IF EXISTS target; CREATE TABLE target ${DEFINITION}; CHECKPOINT`),
      run: async () => void (await write()),
      check: async () => equal(await summary("target", count), await summary("source", points)),
    });

    const reading = (
      name: string,
      role: Contender["role"],
      points: number,
      read: () => AsyncIterable<[rows: number, one: unknown]>,
    ): Contender => {
      let [rows, last]: [number, unknown] = [0, undefined];
      return {
        name,
        role,
        points,
        async run() {
          rows = 0;
          for await (const [more, one] of read()) [rows, last] = [rows + more, one];
        },
        async check() {
          const { id, vector } = last as ReadRow;
          deepStrictEqual([rows, Array.from(vector, Math.fround)], [points, USUAL.point(Number(id)).vector]);
        },
      };
    };

    /** The whole command in a new process, for its peak memory. */
    const copying = (points: number): Contender => ({
      ...writing(`vecferry copy of ${points} rows between tables`, "ours", points, async () => {}),
      once: true,
      run: async () =>
        (await vecferry("copy", `${url}/source`, `${url}/target`, "--where", `id < ${points}`)).usage,
    });

    const paths = {
      write: writing("pgvector write from Arrow", "ours", count, () =>
        writeRows(pgvectorSink({ url, table: "target" }), arrow),
      ),
      psqlWrite: writing("psql, binary \\copy from a file", "ceiling", count, () =>
        psql(`\\copy target FROM '${dump}' (FORMAT binary)`),
      ),
      insertLoop: writing("pg, a loop of batched INSERTs", "peer", count, () => insertLoop(client, objects)),
      upsert: once({
        ...writing("pgvector upsert of rows that exist", "ours", count, () =>
          writeRows(pgvectorSink({ url, table: "target" }), arrow),
        ),
        before: () =>
          server.sql(`DROP TABLE IF EXISTS target; CREATE TABLE target ${DEFINITION};
            INSERT INTO target (id) SELECT id FROM source; CHECKPOINT`),
      }),

      // One connection, as psql has.
      read: reading("pgvector read to Arrow", "ours", count, async function* () {
        for await (const batch of scan(pgvectorSource({ url, table: "source", partitions: 1 })))
          yield [batch.numRows, rowReader(batch)(0)];
      }),
      psqlRead: {
        name: "psql, binary \\copy to /dev/null",
        role: "ceiling",
        points: count,
        run: async () => void (await psql("\\copy source TO '/dev/null' (FORMAT binary)")),
        check: async () => equal(await server.sql("SELECT count(*) FROM source"), String(count)),
      } satisfies Contender,
      selectLoop: reading("pg, a loop of batched SELECTs", "peer", count, () => selectLoop(client, count)),

      halfCopy: copying(Math.ceil(count / 2)),
      wholeCopy: copying(count),
    };

    return {
      contenders: Object.values(paths),
      targets: [
        shareOf(paths.write.name, paths.psqlWrite.name, 80),
        shareOf(paths.read.name, paths.psqlRead.name, 80),
        fasterThan(paths.write.name, paths.insertLoop.name, 3),
        fasterThan(paths.read.name, paths.selectLoop.name, 3),
        {
          label: "Peak memory of a copy between tables, against half the rows",
          unit: "x",
          atMost: 1.2,
          value: (result) =>
            Number(result(paths.wholeCopy.name).peakMegabytes) /
            Number(result(paths.halfCopy.name).peakMegabytes),
        },
      ],
    };
  },
};

/** What a program does without COPY: multi-row INSERTs with each vector as text, as pgvector's clients send it. */
async function insertLoop(client: pg.Client, rows: Record<string, unknown>[]): Promise<void> {
  for (let at = 0; at < rows.length; at += LOOP_ROWS) {
    const batch = rows.slice(at, at + LOOP_ROWS);
    const tuples = batch.map(
      (_, row) => `(${COLUMNS.map((_, column) => `$${row * COLUMNS.length + column + 1}`)})`,
    );
    const values = batch.flatMap((row) =>
      COLUMNS.map((name) => (name === "vector" ? JSON.stringify(row[name]) : row[name])),
    );
    await client.query(`INSERT INTO target VALUES ${tuples}`, values);
  }
}

async function* selectLoop(client: pg.Client, count: number): AsyncGenerator<[number, unknown]> {
  for (let next = 0; next < count; next += LOOP_ROWS) {
    const limit = Math.min(LOOP_ROWS, count - next);
    const { rows } = await client.query("SELECT * FROM source WHERE id >= $1 ORDER BY id LIMIT $2", [
      next,
      limit,
    ]);
    yield [rows.length, rows.map((row) => ({ ...row, vector: JSON.parse(row.vector) })).at(-1)];
  }
}
