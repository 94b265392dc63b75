import { getKey, optionError, parseOptions, VecferryError } from "@vecferry/core";
import type { Options, SparkCatalog, SparkTableName, SparkTransform } from "@vecferry/core/connector";
import { ddl, onCluster, placementOf } from "./catalog/cluster.ts";
import { clickhouseCatalog } from "./catalog.ts";
import { Connection } from "./client/connection.ts";
import { connectionOptionsSchema } from "./options.ts";
import { quoteName, quoteTable, splitOutside, unquote } from "./sql-text.ts";

/** Spark's partition transforms as ClickHouse's functions. Any other name is taken as ClickHouse's own. */
const PARTITION_FUNCTIONS: Record<string, string> = {
  years: "toYear",
  months: "toYYYYMM",
  days: "toYYYYMMDD",
  hours: "toStartOfHour",
};

/** The databases and tables of a server as a catalog of Spark. */
export function sparkCatalog(options: Options, signal: AbortSignal): SparkCatalog {
  const { params, ...others } = options;
  const server = Object.entries(others).filter(([name]) => name in connectionOptionsSchema.shape);
  const optionsOn = (cluster?: string) => ({
    ...Object.fromEntries(server),
    ...(cluster && { cluster }),
    signal,
  });
  const connect = (cluster?: string) => clickhouseCatalog(optionsOn(cluster));

  const catalog = connect();
  const locate = ({ namespace, name }: SparkTableName) => ({ database: namespace, table: name });
  const quoted = (table: SparkTableName) => quoteTable(locate(table));

  /** Runs a statement on every server that has the table. It is not sent again, since that could undo it. */
  async function define(statement: string, { namespace }: SparkTableName, cluster?: string): Promise<void> {
    const connection = new Connection(parseOptions(connectionOptionsSchema, optionsOn(cluster)));
    const sql = statement + onCluster(await placementOf(connection, namespace, signal));
    await connection.once(() => connection.run(ddl(sql, signal)), "The statement may have run.");
  }

  return {
    defaultNamespace: async () => String((await catalog.sql("SELECT currentDatabase() AS name"))[0]?.name),
    listNamespaces: () => catalog.listDatabases(),
    listTables: async (namespace) => (await catalog.listTables(namespace)).map(({ name }) => name),
    createNamespace: (namespace, { cluster }) => connect(cluster).createDatabase(namespace),
    dropNamespace: (namespace) => catalog.dropDatabase(namespace),
    dropTable: (table, { cluster } = {}) => connect(cluster).dropTable(locate(table), { if_exists: true }),
    runCommand: (statement) => catalog.sql(statement, { params: params as Record<string, unknown> }),

    async describeTable(table) {
      try {
        const { engine, orderBy, partitionBy, comment, columns } = await catalog.describeTable(locate(table));
        const properties = { engine, order_by: orderBy, partition_by: partitionBy, comment };
        const keys = splitOutside(partitionBy.replace(/^\((.*)\)$/s, "$1"), ",").map(unquote);

        return {
          properties: Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== "")),
          comments: Object.fromEntries(
            columns.filter((each) => each.comment).map((each) => [each.name, each.comment]),
          ),
          partitionColumns: keys.filter((key) => columns.some(({ name }) => name === key)),
        };
      } catch (error) {
        if (error instanceof VecferryError && error.code === "not_found") return undefined;
        throw error;
      }
    },

    async createTable(table, { schema, partitioning, properties: { cluster, ...properties } }) {
      if (partitioning.length > 0 && properties.partition_by !== undefined) {
        throw optionError('Give PARTITIONED BY or the property "partition_by", not both.');
      }

      const partition_by = partitioning.map(partitionSql).join(", ") || undefined;
      await connect(cluster).createTable(locate(table), { partition_by, ...properties, schema });
    },

    renameTable: (table, to) => define(`RENAME TABLE ${quoted(table)} TO ${quoted(to)}`, table),

    async replaceTable(table, replacement, { cluster }) {
      await define(`EXCHANGE TABLES ${quoted(replacement)} AND ${quoted(table)}`, table, cluster);
      await connect(cluster).dropTable(locate(replacement));
    },

    deleteWhere: (table, filters) =>
      filters.length === 0
        ? catalog.truncateTable(locate(table))
        : catalog.deleteWhere(locate(table), filters),
  };
}

function partitionSql({ name, columns, values }: SparkTransform): string {
  const names = columns.map(quoteName).join(", ");
  if (name === "identity") return names;
  if (name === "bucket") return `cityHash64(${names}) % ${Number(values[0])}`;

  if (values.length > 0 || !/^\w+$/.test(name)) {
    throw optionError(`PARTITIONED BY cannot express ${name}(...); give the property "partition_by" as SQL.`);
  }
  return `${getKey(PARTITION_FUNCTIONS, name) ?? name}(${names})`;
}
