import { createClient } from "@clickhouse/client";
import { startClickHouse } from "@vecferry/testkit";
import { normalise, OLD_ROWS, ROWS, type Row } from "../rows.ts";
import type { Schedule } from "../schedule/schedule.ts";
import { borrow } from "./server-pool.ts";
import type { Defer, Target, TestStore } from "./test-store.ts";

const COLUMNS = "id Int64, n Int64, title String, score Float64";

async function open(database: string, table: string, carriesRows: RegExp, defer: Defer) {
  const server = await borrow("ClickHouse", startClickHouse, defer);
  const client = createClient({ url: server.url, keep_alive: { enabled: false } });
  defer(() => client.close());

  const name = `${database}.${table}`;
  const command = (query: string) => client.command({ query });
  const select = async (query: string) =>
    (await client.query({ query, format: "JSONEachRow" })).json<Record<string, unknown>>();
  const tables = async () => (await select(`SHOW TABLES FROM ${database}`)).map((row) => String(row.name));
  await command(`CREATE DATABASE IF NOT EXISTS ${database}`);

  const end: Omit<TestStore, "options"> = {
    locator: (host) => `clickhouse+http://${host}/${database}/${table}`,
    server: {
      url: server.url,
      carriesRows: ({ path, body }) => carriesRows.test(`${path} ${body.subarray(0, 500)}`),
      victim: server,
    },
  };

  async function create(rows: readonly Row[], definition: string): Promise<void> {
    await command(`CREATE TABLE ${name} (${COLUMNS}, vector Array(Float32)) ENGINE MergeTree ${definition}`);
    const clickhouse_settings = { async_insert: 0, precise_float_parsing: 1 } as const;
    await client.insert({ table: name, values: rows, format: "JSONEachRow", clickhouse_settings });
  }
  return { end, name, command, select, tables, create };
}

export async function clickhouseSource({ split }: Schedule, defer: Defer): Promise<TestStore> {
  const table = split ? "partitioned" : "whole";
  const { end, tables, create } = await open("sources", table, /max_block_size.*SELECT/s, defer);
  if (!(await tables()).includes(table))
    await create(ROWS, `${split ? "PARTITION BY n % 3" : ""} ORDER BY id`);

  return { ...end, options: { "settings.max_block_size": 50 } };
}

export async function clickhouseTarget(schedule: Schedule, defer: Defer): Promise<Target> {
  const database = `seed_${schedule.seed}`;
  const { end, name, command, select, tables, create } = await open(database, "target", /=INSERT/, defer);
  defer(() => command(`DROP DATABASE ${database} SYNC`));

  const window = schedule.deduplicates ? 10_000 : 0;
  if (schedule.existing)
    await create(OLD_ROWS, `ORDER BY id SETTINGS non_replicated_deduplication_window = ${window}`);

  const exists = async () => (await tables()).includes("target");
  return {
    ...end,
    options: { batch_size: 50 },
    read: async () => ((await exists()) ? normalise(await select(`SELECT * FROM ${name}`)) : []),
    async removeNewRows() {
      if (await exists()) await command(`DELETE FROM ${name} WHERE n <= ${ROWS.length}`);
    },
    leftovers: async () => (await tables()).filter((table) => table !== "target"),
  };
}
