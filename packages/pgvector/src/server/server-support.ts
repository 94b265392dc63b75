import {
  type JobLeftover,
  type ServerEntry,
  type ServerRequest,
  type ServerSupport,
  VecferryError,
} from "@vecferry/core/connector";
import { Database } from "../connection/database.ts";
import type { Session } from "../connection/session.ts";
import { connectionOptionsSchema, parseWithUrl } from "../options.ts";
import { parseTableName, type QualifiedName, quoteTable, showTable } from "../sql-text.ts";
import { STAGING_COMMENT, STAGING_PREFIX } from "../write/staging-table.ts";
import { runStatement } from "./run-statement.ts";

const DATABASES =
  "SELECT datname AS database FROM pg_database WHERE datallowconn AND NOT datistemplate ORDER BY 1";

/** A partitioned table stands for its partitions. Its rows are the estimate of the last ANALYZE or VACUUM. */
const TABLES = `
  SELECT current_database() AS database, nspname AS schema, relname AS table,
    CASE relkind
      WHEN 'r' THEN 'table' WHEN 'p' THEN 'partitioned table' WHEN 'v' THEN 'view'
      WHEN 'm' THEN 'materialized view' ELSE 'foreign table'
    END AS engine,
    CASE WHEN reltuples >= 0 AND relkind <> 'v' THEN reltuples::bigint END AS rows
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND CASE WHEN $1::text IS NULL
      THEN NOT relispartition AND nspname <> 'information_schema' AND NOT starts_with(nspname, 'pg_')
      ELSE c.oid = to_regclass($1)
    END
  ORDER BY nspname, relname`;

/** Each session of a task has the end of its staging table's name at the start of its own. */
const STAGING_TABLES = `
  SELECT nspname AS schema, relname AS name, substr(comment, length($2) + 1) AS target,
    pg_has_role(relowner, 'USAGE') AS owned,
    EXISTS (SELECT FROM pg_stat_activity WHERE starts_with(application_name, substr(relname, length($1) + 1)))
      OR EXISTS (SELECT FROM pg_locks l JOIN pg_stat_activity a USING (pid)
        WHERE relation = c.oid AND datname = current_database() AND backend_type = 'client backend') AS "inUse"
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace, obj_description(c.oid, 'pg_class') comment
  WHERE relkind = 'r' AND starts_with(relname, $1) AND starts_with(comment, $2)
  ORDER BY nspname, relname`;

type StagingTable = QualifiedName & { target: string; owned: boolean; inUse: boolean };

function databaseOf({ url, options }: ServerRequest): Database {
  return new Database(parseWithUrl(connectionOptionsSchema, { ...options, url }));
}

/** The staging tables of the database, or only those of the table that the URL names. */
async function findStagingTables(session: Session, { config }: Database): Promise<StagingTable[]> {
  const tables = await session.rows<StagingTable>(STAGING_TABLES, [STAGING_PREFIX, STAGING_COMMENT]);
  if (config.table === undefined) return tables;

  const { schema, name } = parseTableName(config.table);
  return tables.filter(({ target }) =>
    schema === undefined ? target.endsWith(`.${name}`) : target === `${schema}.${name}`,
  );
}

function toLeftover(table: StagingTable): JobLeftover {
  const keptBecause = table.inUse ? "a job is using it" : table.owned ? undefined : "another user owns it";
  return {
    name: showTable(table),
    description: `staging table of an overwrite of ${table.target}`,
    keptBecause,
  };
}

export const serverSupport: ServerSupport = {
  async list(server) {
    const { config } = databaseOf(server);
    const table = config.table === undefined ? null : quoteTable(parseTableName(config.table));
    // PostgreSQL lists its databases only from inside one of them.
    const database = new Database({ ...config, database: config.database ?? "postgres" });

    const entries = await database.transaction("read", server.signal, (session) =>
      config.database === undefined
        ? session.rows<ServerEntry>(DATABASES)
        : session.rows<ServerEntry>(TABLES, [table]),
    );
    if (table !== null && entries.length === 0)
      throw new VecferryError("not_found", `There is no table "${config.table}".`);
    return entries.map((entry) => ({ ...entry, rows: entry.rows ?? undefined }));
  },

  sql: async (server, statement, params) =>
    runStatement(databaseOf(server), statement, params, server.signal),

  async listLeftovers(server) {
    const database = databaseOf(server);
    const tables = await database.transaction("read", server.signal, (session) =>
      findStagingTables(session, database),
    );
    return tables.map(toLeftover);
  },

  async removeLeftover(server, { name }) {
    const database = databaseOf(server);
    await database.transaction("write", server.signal, async (session) => {
      const table = (await findStagingTables(session, database)).find((each) => showTable(each) === name);
      if (!table) return;

      const { keptBecause } = toLeftover(table);
      if (keptBecause) throw new VecferryError("refused", `${name} is kept, because ${keptBecause}.`);
      await session.run(`DROP TABLE ${quoteTable(table)}`);
    });
  },
};
