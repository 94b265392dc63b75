import { deepStrictEqual, equal } from "node:assert/strict";
import { Readable } from "node:stream";
import { createClient } from "@clickhouse/client";
import { readClickHouse, readClickHouseBatches, writeClickHouse } from "@vecferry/clickhouse";
import { rowReader } from "@vecferry/core";
import { startClickHouse } from "@vecferry/testkit";
import { type Contender, fasterThan, type Scenario } from "../scenario.ts";
import { batches, flatRows, USUAL } from "../workloads.ts";

const DEFINITION = `(id Int64, vector Array(Float32), title String, category String, year Int64, score Float64, published Bool)
  ORDER BY id SETTINGS non_replicated_deduplication_window = 100000`;

/** The official client's best: several streamed inserts at once, each parsed in parallel by the server. */
const PEER_STREAMS = 2;

interface ReadRow {
  id: number | string;
  vector: ArrayLike<number>;
}

export const clickhouse: Scenario = {
  name: "clickhouse",
  title: "Writing to and reading from ClickHouse",
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);

    const server = await startClickHouse();
    const { url } = server;
    const client = createClient({ url });
    bench.defer(() => server.stop());
    bench.defer(() => client.close());

    const arrow = [...batches(USUAL, count)];
    const objects = [...flatRows(USUAL, count)];
    await server.sql(`CREATE OR REPLACE TABLE source ${DEFINITION}`);
    await writeClickHouse(arrow, { url, table: "source" });
    await server.sql("OPTIMIZE TABLE source FINAL");

    const writing = (
      name: string,
      role: Contender["role"],
      points: number,
      write: () => Promise<unknown>,
    ): Contender => ({
      name,
      role,
      points,
      before: () => server.sql(`CREATE OR REPLACE TABLE target ${DEFINITION}`),
      run: async () => void (await write()),
      async check() {
        // The server's quick float parser can miss the last bit, so only our rows must be exact.
        const summary = `SELECT count(), sum(cityHash64(${role === "ours" ? "*" : "id, title, length(vector)"}))`;
        equal(
          await server.sql(`${summary} FROM target`),
          await server.sql(`${summary} FROM source WHERE id < ${points}`),
        );
        await server.sql("DROP TABLE target SYNC");
      },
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
          equal(rows, points);
          deepStrictEqual(Array.from(vector, Math.fround), USUAL.point(Number(id)).vector);
        },
      };
    };

    const paths = {
      insertArrow: writing("clickhouse insert from Arrow", "ours", count, () =>
        writeClickHouse(arrow, { url, table: "target" }),
      ),
      insertObjects: writing("clickhouse insert from objects", "ours", count, () =>
        writeClickHouse(objects, { url, table: "target" }),
      ),
      officialInsert: writing("official client, JSONEachRow insert", "peer", count, () =>
        Promise.all(
          Array.from({ length: PEER_STREAMS }, (_, share) => {
            const values = Readable.from(objects.filter((_, at) => at % PEER_STREAMS === share));
            return client.insert({
              table: "target",
              values,
              format: "JSONEachRow",
              clickhouse_settings: { async_insert: 0 },
            });
          }),
        ),
      ),

      readArrow: reading("clickhouse read to Arrow", "ours", count, async function* () {
        for await (const batch of readClickHouseBatches({ url, table: "source" }))
          yield [batch.numRows, rowReader(batch)(0)];
      }),
      readObjects: reading("clickhouse read to objects", "ours", count, async function* () {
        for await (const row of readClickHouse({ url, table: "source" })) yield [1, row];
      }),
      officialRead: reading("official client, JSONEachRow read", "peer", count, async function* () {
        const result = await client.query({
          query: "SELECT * FROM source",
          format: "JSONEachRow",
        });
        for await (const rows of result.stream()) yield [rows.length, rows.map((row) => row.json()).at(-1)];
      }),
    };

    return {
      contenders: Object.values(paths),
      targets: [
        fasterThan(paths.insertArrow.name, paths.officialInsert.name, 3),
        fasterThan(paths.insertObjects.name, paths.officialInsert.name, 3),
        fasterThan(paths.readArrow.name, paths.officialRead.name, 3),
        fasterThan(paths.readObjects.name, paths.officialRead.name, 3),
      ],
    };
  },
};
