import {
  type Filter,
  optionError,
  type PlainRow,
  parseOptions,
  readRows,
  type Split,
  toPlain,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import { DDL_WISHES, ddl, onCluster, placementOf } from "./catalog/cluster.ts";
import { commentOf, createTable, defineTable, replicateIfNeeded, tableFor } from "./catalog/create-table.ts";
import { requireTable, type TableDescription } from "./catalog/describe-table.ts";
import { type Leftover, listLeftovers, removeLeftover } from "./catalog/leftovers.ts";
import { isPlainSelect, runStatement } from "./catalog/native-sql.ts";
import { findRowOwner } from "./catalog/row-owner.ts";
import { Connection } from "./client/connection.ts";
import {
  type ConnectionOptions,
  type CreateTableOptions,
  connectionOptionsSchema,
  createTableOptionsSchema,
  parseWithSettings,
  type SqlOptions,
  sqlOptionsSchema,
  type TableRef,
} from "./options.ts";
import { exactCondition } from "./read/exact-condition.ts";
import { clickhouseSource } from "./source.ts";
import { quoteName, quoteTable, quoteText } from "./sql-text.ts";
import { userComment } from "./types/table-note.ts";

/** A table's name, taken as it is, or that with its database. */
export type TableArgument = string | TableRef;

/** A condition in ClickHouse's SQL, which may have `{name:Type}` placeholders, or a list of filters. */
export type Predicate = string | readonly Filter[];

export interface TableSummary {
  database: string;
  name: string;
  engine: string;
  /** Absent where the engine does not know. */
  rows?: number;
  comment: string;
}

export interface QueryResult {
  schema: Schema;
  /** Iterate them, if only to stop at the first: that frees the connection. */
  batches: AsyncIterable<RecordBatch>;
}

export interface ClickHouseCatalog {
  listDatabases(): Promise<string[]>;
  createDatabase(name: string, options?: { if_not_exists?: boolean }): Promise<void>;
  dropDatabase(name: string, options?: { if_exists?: boolean }): Promise<void>;
  listTables(database?: string): Promise<TableSummary[]>;
  createTable(table: TableArgument, options: CreateTableOptions): Promise<void>;
  describeTable(table: TableArgument): Promise<TableDescription>;
  /** For a Distributed table, it empties the tables behind it on every shard. */
  truncateTable(table: TableArgument): Promise<void>;
  dropTable(table: TableArgument, options?: { if_exists?: boolean }): Promise<void>;
  count(table: TableArgument, where?: Predicate, options?: SqlOptions): Promise<number>;
  /** Columns match by position, as in `INSERT ... SELECT`. */
  insertSelect(table: TableArgument, select: string, options?: SqlOptions): Promise<void>;
  /** The rows are gone when it resolves. */
  deleteWhere(table: TableArgument, where: Predicate, options?: SqlOptions): Promise<void>;
  /** Runs any statement, and gives all rows of its result. */
  sql(statement: string, options?: SqlOptions): Promise<PlainRow[]>;
  /** `sql` as a stream. Undefined for a statement without a result. */
  query(statement: string, options?: SqlOptions): Promise<QueryResult | undefined>;
  /** The tables that overwrites have left in a database. By default it is the connection's, or else every one. */
  listLeftovers(database?: string): Promise<Leftover[]>;
  /** Refuses a table that a job may still need, unless `force` is set, and any table that is not a leftover. */
  removeLeftover(leftover: Pick<Leftover, "database" | "name">, options?: { force?: boolean }): Promise<void>;
}

/** With these, a statement that removes rows returns only when every replica has removed them. */
const WAIT_WISHES = { ...DDL_WISHES, alter_sync: "2", mutations_sync: "2", lightweight_deletes_sync: "2" };

/** The databases and tables of a server. It holds no connection, so there is nothing to close. */
export function clickhouseCatalog(options: ConnectionOptions): ClickHouseCatalog {
  const config = parseOptions(connectionOptionsSchema, options);
  const connection = new Connection(config);

  const qualify = (table: TableArgument) => connection.qualify(typeof table === "string" ? { table } : table);
  const nameOf = async (table: TableArgument) => quoteTable(await qualify(table));

  /** A statement with IF EXISTS or IF NOT EXISTS may be sent twice; one without would then fail. */
  const define = (verb: string, guard: string | false | undefined, name: string) =>
    guard
      ? connection.retry(() => connection.run(ddl(`${verb} ${guard} ${name}`)))
      : connection.once(
          () => connection.run(ddl(`${verb} ${name}`, undefined, WAIT_WISHES)),
          "The statement may have run.",
        );

  const everywhere = onCluster({ cluster: config.cluster });

  async function execute(sql: string, given: SqlOptions, wishes = {}): Promise<void> {
    const result = await runStatement(connection, {
      ...parseWithSettings(sqlOptionsSchema, given),
      sql,
      wishes,
    });
    for await (const _ of result?.batches ?? []);
  }

  const catalog: ClickHouseCatalog = {
    async listDatabases() {
      const rows = await connection.rows<"name">({ sql: "SELECT name FROM system.databases ORDER BY name" });
      return rows.map(({ name }) => name);
    },

    createDatabase: (name, { if_not_exists } = {}) =>
      define("CREATE DATABASE", if_not_exists && "IF NOT EXISTS", quoteName(name) + everywhere),

    dropDatabase: (name, { if_exists } = {}) =>
      define(
        "DROP DATABASE",
        if_exists && "IF EXISTS",
        quoteName(name) + (everywhere && `${everywhere} SYNC`),
      ),

    async listTables(given) {
      const database = given ?? (await connection.database());
      const rows = await connection.rows<"name" | "engine" | "total_rows" | "comment">({
        sql: `SELECT name, engine, total_rows, comment FROM system.tables WHERE database = ${quoteText(database)} ORDER BY name`,
        // The server then refuses a database that does not exist.
        database,
      });

      return rows.map(({ name, engine, total_rows, comment }) => ({
        database,
        name,
        engine,
        ...(total_rows && { rows: Number(total_rows) }),
        comment: userComment(comment),
      }));
    },

    async createTable(table, given) {
      const {
        schema,
        columns,
        if_not_exists: ifNotExists,
        ...definition
      } = parseWithSettings(createTableOptionsSchema, given);
      if ((schema === undefined) === (columns === undefined))
        throw optionError('Give one of "schema" and "columns".');

      const created = schema ? tableFor(schema, definition) : { ...definition, columns: columns ?? [] };
      const name = await qualify(table);
      const placement = await placementOf(connection, name.database);

      const plain = defineTable(created, { schema });
      const placed = definition.engine ? plain : await replicateIfNeeded(connection, plain, placement);
      await createTable(connection, name, placed, { comment: commentOf(created), ifNotExists, placement });
    },

    async describeTable(table) {
      const found = await requireTable(connection, await qualify(table));
      const { database, engine, engineFull, orderBy, partitionBy, comment, columns } = found;
      return { database, table: found.table, engine, engineFull, orderBy, partitionBy, comment, columns };
    },

    async truncateTable(table) {
      const { name, placement } = await findRowOwner(
        connection,
        await requireTable(connection, await qualify(table)),
      );
      await define("TRUNCATE TABLE", false, quoteTable(name) + onCluster(placement));
    },

    async dropTable(table, { if_exists } = {}) {
      const name = await qualify(table);
      const placement = await placementOf(connection, name.database);
      // SYNC frees the table's path in ZooKeeper, so that it can be created again at once.
      const clauses = placement.cluster ? `${onCluster(placement)} SYNC` : "";
      await define("DROP TABLE", if_exists && "IF EXISTS", quoteTable(name) + clauses);
    },

    async count(table, where = [], given = {}) {
      if (typeof where !== "string")
        return clickhouseSource({ ...config, ...given, ...(await qualify(table)) }).count({ filters: where });

      const [row] = await catalog.sql(
        `SELECT count() AS _rows FROM ${await nameOf(table)} WHERE (${where}\n)`,
        given,
      );
      return Number(row?._rows ?? 0);
    },

    insertSelect: async (table, select, given = {}) =>
      execute(`INSERT INTO ${await nameOf(table)} ${select}`, given),

    async deleteWhere(table, where, given = {}) {
      const found = await requireTable(connection, await qualify(table));
      if (typeof where !== "string" && where.length === 0) {
        throw optionError("No condition was given; use truncateTable to delete every row.");
      }

      const owner = await findRowOwner(connection, found);
      const name = quoteTable(owner.name) + onCluster(owner.placement);
      const verb = owner.isMergeTree ? `DELETE FROM ${name}` : `ALTER TABLE ${name} DELETE`;
      await execute(`${verb} WHERE ${exactCondition(where, found)}`, given, WAIT_WISHES);
    },

    async sql(statement, given) {
      const rows: PlainRow[] = [];
      for await (const batch of (await catalog.query(statement, given))?.batches ?? []) {
        for (const row of readRows(batch)) rows.push(toPlain(row) as PlainRow);
      }
      return rows;
    },

    async query(statement, given = {}) {
      const { signal, ...parsed } = parseWithSettings(sqlOptionsSchema, given);
      if (!isPlainSelect(statement)) return runStatement(connection, { ...parsed, sql: statement, signal });

      const source = clickhouseSource({ ...config, ...parsed, query: statement });
      const { schema, splits } = await source.plan({ signal });
      return { schema, batches: source.read(splits[0] as Split, { signal }) };
    },

    listLeftovers: (database = connection.endpoint.database) => listLeftovers(connection, database),

    removeLeftover: (leftover, { force = false } = {}) => removeLeftover(connection, leftover, force),
  };
  return catalog;
}
