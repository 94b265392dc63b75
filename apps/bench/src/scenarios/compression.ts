import { equal } from "node:assert/strict";
import { readClickHouseBatches, writeClickHouse } from "@vecferry/clickhouse";
import { startClickHouse } from "@vecferry/testkit";
import type { RecordBatch } from "apache-arrow";
import { overSlowLink } from "../over-slow-link.ts";
import { type Contender, fasterThan, type Scenario, type Target } from "../scenario.ts";
import { batches, USUAL } from "../workloads.ts";

const MEGABIT = 125_000;

/** Rows without vectors. The hashes keep them from being as regular as generated text is. */
const FIELDS = `number AS id, concat('https://example.com/documents/', hex(cityHash64(number))) AS url,
  concat('category-', toString(cityHash64(number) % 50)) AS category, 1950 + cityHash64(number, 1) % 75 AS year,
  cityHash64(number, 2) % 100000 / 100 AS score`;

export const compression: Scenario = {
  name: "compression",
  title: "Compression on the way to and from ClickHouse",
  optional: true,
  async setUp(bench) {
    const server = await startClickHouse();
    bench.defer(() => server.stop());

    // Each table has about 25 MB.
    const counts = { vectors: Math.round(8000 * bench.scale), fields: Math.round(250_000 * bench.scale) };
    await writeClickHouse(batches(USUAL, counts.vectors), {
      url: server.url,
      table: "vectors",
      create_table: true,
    });
    await server.sql(`CREATE TABLE fields ENGINE = MergeTree ORDER BY id
      SETTINGS non_replicated_deduplication_window = 100000 AS SELECT ${FIELDS} FROM numbers(${counts.fields})`);

    const links = {
      "100 Mbit/s": await overSlowLink(bench, server.url, 2, 100 * MEGABIT),
      "1 Gbit/s": await overSlowLink(bench, server.url, 2, 1000 * MEGABIT),
      "same machine": server.url,
    };
    const summary = (table: string) => server.sql(`SELECT count(), sum(cityHash64(*)) FROM ${table}`);
    const contenders: Contender[] = [];
    const targets: Target[] = [];

    for (const [table, points] of Object.entries(counts)) {
      const arrow: RecordBatch[] = [];
      for await (const batch of readClickHouseBatches({ url: server.url, table })) arrow.push(batch);

      for (const [link, url] of Object.entries(links)) {
        const nameOf = (verb: string, method: string) => `${verb} ${table}, ${link}, ${method}`;

        for (const method of ["none", "zstd"] as const) {
          let rows = 0;
          contenders.push(
            {
              name: nameOf("insert", method),
              role: "ours",
              points,
              before: () => server.sql(`CREATE OR REPLACE TABLE target AS ${table}`),
              run: async () =>
                void (await writeClickHouse(arrow, { url, table: "target", compression: method })),
              check: async () => equal(await summary("target"), await summary(table)),
            },
            {
              name: nameOf("read", method),
              role: "ours",
              points,
              async run() {
                rows = 0;
                for await (const batch of readClickHouseBatches({ url, table, compression: method }))
                  rows += batch.numRows;
              },
              check: async () => equal(rows, points),
            },
          );
        }
        // These are the cases that are compressed by default.
        if (table === "vectors" || url === server.url) continue;
        for (const verb of ["insert", "read"])
          targets.push(fasterThan(nameOf(verb, "zstd"), nameOf(verb, "none"), 1));
      }
    }
    return { contenders, targets };
  },
};
