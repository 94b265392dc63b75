import {
  clickhouseCatalog,
  clickhouseSink,
  clickhouseSource,
  type ReadOptions,
  readClickHouse,
  type SinkOptions,
  type SourceOptions,
  type WriteOptions,
  writeClickHouse,
} from "@vecferry/clickhouse";
import type { Notice, PlainRow, Reject } from "@vecferry/core";
import { type CopyOptions, copy } from "@vecferry/pipeline";
import {
  type ClickHouseServer,
  type HttpFault,
  memorySink,
  type ProxiedRequest,
  startHttpProxy,
} from "@vecferry/testkit";
import { onTestFinished } from "vitest";

export const PASSWORD = "pä55 word:&%";

/** Makes a server ask for every grant that it can be set to ask for. */
export const STRICT_ACCESS = `<access_control_improvements>
  <select_from_system_db_requires_grant>true</select_from_system_db_requires_grant>
  <on_cluster_queries_require_cluster_grant>true</on_cluster_queries_require_cluster_grant>
  <table_engines_require_grant>true</table_engines_require_grant>
</access_control_improvements>`;

export type Fixture = ReturnType<typeof fixture>;

type Rows = Parameters<typeof writeClickHouse>[0];

export const codes = ({ notices }: { notices: readonly Notice[] }) => notices.map(({ code }) => code);

export const isInsert = ({ path }: ProxiedRequest) => path.includes("query=INSERT");

export const says = (text: string | RegExp) => (request: ProxiedRequest) =>
  String(request.body).match(text) !== null;

export const range = (count: number) => Array.from({ length: count }, (_, id) => id);

let tables = 0;

/** Ways to reach one server: through vecferry as the user `writer`, or by plain SQL. */
export function fixture(server: () => ClickHouseServer) {
  const login = () => ({ url: server().url, user: "writer", password: PASSWORD, backoff_factor: 0.01 });
  const newName = () => `t${++tables}`;
  const source = (options: SourceOptions) => clickhouseSource({ ...login(), ...options });

  /** Runs statements in turn, and gives the answer to the last. */
  async function sql(...statements: string[]): Promise<string> {
    let answer = "";
    for (const statement of statements) answer = await server().sql(statement);
    return answer;
  }

  async function proxy() {
    const started = await startHttpProxy(server().url);
    onTestFinished(() => started.close());
    return started;
  }

  return {
    login,
    proxy,
    newName,
    sql,
    source,
    sink: (options: SinkOptions) => clickhouseSink({ ...login(), ...options }),
    catalog: (options: { cluster?: string; user?: string } = {}) =>
      clickhouseCatalog({ ...login(), ...options }),
    count: async (from: string) => Number(await sql(`SELECT count() FROM ${from}`)),
    definition: (table: string) => sql(`SHOW CREATE TABLE ${table} FORMAT TSVRaw`),

    async leftovers(): Promise<string[]> {
      const names = await sql("SELECT name FROM system.tables WHERE name LIKE 'vecferry%'");
      return names.split("\n").filter(Boolean);
    },

    /** Creates a table whose parts stay unmerged, with one insert for each of `inserts`. */
    async table(definition: string, ...inserts: string[]): Promise<string> {
      const name = newName();
      await sql(`CREATE TABLE ${name} ${definition}`);
      if (inserts.length > 1) await sql(`SYSTEM STOP MERGES ${name}`);
      await sql(...inserts.map((rows) => `INSERT INTO ${name} ${rows}`));
      return name;
    },

    async read(options: ReadOptions): Promise<{ rows: PlainRow[]; warnings: string[] }> {
      const [rows, warnings]: [PlainRow[], string[]] = [[], []];
      const on_warning = (message: string) => warnings.push(message);
      for await (const row of readClickHouse({ ...login(), on_warning, ...options })) rows.push(row);
      return { rows, warnings };
    },

    /** Copies a table into memory. */
    async copyOut(from: SourceOptions, options: Partial<CopyOptions> = {}) {
      const to = memorySink();
      const result = await copy({ from: source(from), to, on_warning() {}, ...options });
      return { ...result, rows: to.table.rows };
    },

    async write(rows: Rows, options: WriteOptions) {
      const rejects: Reject[] = [];
      const on_reject = (reject: Reject) => rejects.push(reject);
      const result = await writeClickHouse(rows, { ...login(), on_reject, on_warning() {}, ...options });
      return { ...result, rejects };
    },

    /** A proxy in front of the server, with a fault for the first requests that `when` accepts. */
    async faulty(fault: HttpFault, when: (request: ProxiedRequest) => boolean, times = 1, skip = 0) {
      const started = await proxy();
      started.arm(fault, { when, times, skip });
      return started;
    },
  };
}
