import type { PlainRow, Reject } from "@vecferry/core";
import { type ClickHouseServer, startClickHouse } from "@vecferry/testkit";
import { afterAll, beforeAll } from "vitest";
import { type ReadOptions, readClickHouse, type WriteOptions, writeClickHouse } from "../src/index.ts";

export const PASSWORD = "pä55 word:&%";

/** A server for one test file, in a time zone that shows any dependence on it. */
export function useServer() {
  let server: ClickHouseServer;
  let tables = 0;

  beforeAll(async () => {
    server = await startClickHouse({ password: PASSWORD, timezone: "Asia/Kathmandu" });
  });
  afterAll(() => server.stop());

  const login = (user = "writer") => ({ url: server.url, user, password: PASSWORD, backoff_factor: 0.01 });
  const newName = () => `t${++tables}`;

  return {
    login,
    newName,
    control: () => server,
    sql: (statement: string) => server.sql(statement),

    /** Creates a table from what follows its name in CREATE TABLE. */
    async table(definition: string): Promise<string> {
      const name = newName();
      await server.sql(`CREATE TABLE ${name} ${definition}`);
      return name;
    },

    async read(options: ReadOptions): Promise<PlainRow[]> {
      const rows: PlainRow[] = [];
      for await (const row of readClickHouse({ ...login("reader"), ...options })) rows.push(row);
      return rows;
    },

    /** Writes rows, and gives the rejects and warnings with the count. */
    async write(rows: Parameters<typeof writeClickHouse>[0], options: WriteOptions) {
      const [rejects, warnings]: [Reject[], string[]] = [[], []];
      const { written } = await writeClickHouse(rows, {
        ...login(),
        on_reject: (reject) => rejects.push(reject),
        on_warning: (message) => warnings.push(message),
        ...options,
      });
      return { written, rejects, warnings };
    },
  };
}
