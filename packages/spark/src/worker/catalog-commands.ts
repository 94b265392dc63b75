// Spark's statements on a catalog. The connector's `SparkCatalog` does the work.
import { randomBytes } from "node:crypto";
import { VecferryError } from "@vecferry/core";
import type { SparkCatalog, SparkTableName } from "@vecferry/core/connector";
import { namespaceName, openCatalog, tableName } from "../formats/open-catalog.ts";
import { fromMarkedSchema } from "../schema/column-marks.ts";
import { pack } from "./opaque.ts";
import type { Command } from "./protocol.ts";

/** The properties that Spark adds to each table and namespace that it creates. */
const SPARKS_OWN = /^(owner|provider|option\..*)$/;

function method<Name extends keyof SparkCatalog>(catalog: SparkCatalog, name: Name, action: string) {
  const found = catalog[name];
  if (!found) throw new VecferryError("unsupported", `This catalog cannot ${action}.`);
  return found;
}

function usersProperties(properties: Record<string, string>): Record<string, string> {
  const entries = Object.entries(properties).filter(([name]) => !SPARKS_OWN.test(name));
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value]));
}

export const defaultNamespace: Command<"default_namespace"> = async (request, channel) =>
  (await openCatalog(request, channel)).defaultNamespace();

export const listNamespaces: Command<"list_namespaces"> = async (request, channel) =>
  (await openCatalog(request, channel)).listNamespaces();

export const createNamespace: Command<"create_namespace"> = async (request, channel) => {
  const catalog = await openCatalog(request, channel);
  const create = method(catalog, "createNamespace", "create a namespace");
  return create(await namespaceName(catalog, request.namespace), usersProperties(request.properties));
};

export const dropNamespace: Command<"drop_namespace"> = async (request, channel) => {
  const catalog = await openCatalog(request, channel);
  return method(
    catalog,
    "dropNamespace",
    "drop a namespace",
  )(await namespaceName(catalog, request.namespace));
};

export const listTables: Command<"list_tables"> = async (request, channel) => {
  const catalog = await openCatalog(request, channel);
  return catalog.listTables(await namespaceName(catalog, request.namespace));
};

/** The table's full name and its facts, or undefined if there is no such table. */
async function factsOf(catalog: SparkCatalog, table: SparkTableName) {
  const facts = await catalog.describeTable(table);
  return facts && { ...facts, table: { namespace: [table.namespace], name: table.name } };
}

export const findTable: Command<"find_table"> = async (request, channel) => {
  if (request.table.namespace.length > 1) return undefined;

  const catalog = await openCatalog(request, channel);
  return factsOf(catalog, await tableName(catalog, request.table));
};

/** Resolves as `findTable` does. The replacement for an existing table is created under another name. */
export const createTable: Command<"create_table"> = async (request, channel) => {
  const catalog = await openCatalog(request, channel);
  const create = method(
    catalog,
    "createTable",
    'create a table; write a DataFrame with the format "vecferry"',
  );

  const table = await tableName(catalog, request.table);
  if (request.replaces) {
    method(catalog, "replaceTable", "replace a table; use INSERT OVERWRITE");
    table.name += `_replacement_${randomBytes(4).toString("hex")}`;
  }

  await create(table, {
    schema: fromMarkedSchema(request.schema),
    partitioning: request.partitioning,
    properties: usersProperties(request.properties),
  });
  return factsOf(catalog, table);
};

export const keepTable: Command<"keep_table"> = async (request, channel) => {
  if (!request.replaces) return;

  const catalog = await openCatalog(request, channel);
  const replace = method(catalog, "replaceTable", "replace a table");
  const [table, created] = [
    await tableName(catalog, request.table),
    await tableName(catalog, request.created),
  ];
  await replace(table, created, usersProperties(request.properties));
};

export const discardTable: Command<"discard_table"> = async (request, channel) => {
  const catalog = await openCatalog(request, channel);
  const drop = method(catalog, "dropTable", "drop a table");
  await drop(await tableName(catalog, request.created), usersProperties(request.properties));
};

export const dropTable: Command<"drop_table"> = async (request, channel) => {
  const catalog = await openCatalog(request, channel);
  return method(catalog, "dropTable", "drop a table")(await tableName(catalog, request.table));
};

export const renameTable: Command<"rename_table"> = async (request, channel) => {
  const catalog = await openCatalog(request, channel);
  const from = await tableName(catalog, request.table);
  const { namespace, name } = request.to;
  const to = await tableName(catalog, {
    name,
    namespace: namespace.length > 0 ? namespace : [from.namespace],
  });
  return method(catalog, "renameTable", "rename a table")(from, to);
};

/** Resolves with each row of the statement's result as JSON text. */
export const runCommand: Command<"run_command"> = async (request, channel) => {
  const run = method(await openCatalog(request, channel), "runCommand", "run a command");
  return (await run(request.statement)).map(pack);
};
