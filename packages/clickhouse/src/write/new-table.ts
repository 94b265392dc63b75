import { createHash } from "node:crypto";
import { systemCode, VecferryError } from "@vecferry/core";
import { countServers, ddl, findShards, onCluster, type Placement, placementOf } from "../catalog/cluster.ts";
import {
  type CreateOptions,
  commentOf,
  createTable,
  defineTable,
  replicateIfNeeded,
  tableFor,
} from "../catalog/create-table.ts";
import { requireTable, type Table } from "../catalog/describe-table.ts";
import { hasPathPerTable, isReplicated, isShared, keepsOwnRows } from "../catalog/engines.ts";
import { dropStaging, STAGING_PREFIX } from "../catalog/leftovers.ts";
import type { TableDefinition } from "../catalog/table-definition.ts";
import { clickhouseNotices } from "../notices.ts";
import { quoteName, quoteTable, type TableName } from "../sql-text.ts";
import type { Destination, JobRequest } from "./begin-job.ts";
import { noticeOneServer } from "./target-notices.ts";

/** Creates the table for a target that is missing: under its own name, or under another until the job commits. */
export async function createTarget(request: JobRequest): Promise<Destination> {
  const { connection, config, schema, sample, target, mode, signal } = request;
  const placement = await placementOf(connection, target.database, signal);

  const table = tableFor(schema, config);
  const definition = await placeDefinition(request, defineTable(table, { schema, sample }), placement);
  await noticeUnevenRows(request, definition, placement);
  const options = { comment: commentOf(table), placement };

  // Others may append too. A table cannot be renamed if its rows lie elsewhere, or its path may hold its name.
  const { engine } = definition;
  const isStaged =
    mode !== "append" &&
    config.overwrite_where === undefined &&
    keepsOwnRows(engine.name) &&
    hasPathPerTable(engine);
  if (!isStaged)
    return { table: await create(request, target, definition, options), created: true, placement };

  const staged = await createStagingTable(
    request,
    stagingName(request, target.database),
    definition,
    options,
  );
  await requireUuid(request, staged, placement);
  const staging = {
    target,
    uuid: staged.uuid,
    replaces: mode === "overwrite",
    hasReplicas: isReplicated(engine.name) && placement.cluster !== undefined,
  };
  return { table: staged, placement, staging };
}

/** On a cluster the default engine is replicated. In a Replicated database every engine must be. */
export async function placeDefinition(
  { connection, config, target, signal, onNotice }: JobRequest,
  definition: TableDefinition,
  placement: Placement,
): Promise<TableDefinition> {
  if (config.engine !== undefined && !placement.replicatedDatabase) return definition;

  const placed = await replicateIfNeeded(connection, definition, placement, signal);
  if (config.engine !== undefined && placed.engine.name !== definition.engine.name) {
    const message = `${quoteTable(target)} lies in a Replicated database, so it gets the engine ${placed.engine.name}; its other replicas would otherwise stay empty.`;
    onNotice(clickhouseNotices.engine_replicated(message));
  }
  return placed;
}

async function noticeUnevenRows(
  { connection, target, signal, onNotice }: JobRequest,
  { engine }: TableDefinition,
  { cluster }: Placement,
): Promise<void> {
  if (cluster === undefined || !keepsOwnRows(engine.name) || isShared(engine.name)) return;

  const shards = (await findShards(connection, cluster, signal)) ?? [];
  if (!isReplicated(engine.name) && countServers(shards) > 1)
    noticeOneServer(target, "this server", onNotice);
  else if (shards.length > 1) noticeOneServer(target, "this server's shard", onNotice);
}

export function stagingName({ jobId, target }: JobRequest, database: string): TableName {
  const digest = createHash("sha256")
    .update(JSON.stringify([jobId, target.table]))
    .digest("hex");
  return { database, table: STAGING_PREFIX + digest.slice(0, 16) };
}

type Options = Pick<CreateOptions, "comment" | "placement" | "wishes">;

export async function createStagingTable(
  request: JobRequest,
  name: TableName,
  definition: TableDefinition,
  options: Options,
): Promise<Table> {
  // An earlier attempt to begin this job may have left one.
  await dropStaging(request.connection, name, options.placement, request.signal);
  try {
    return await create(request, name, definition, options);
  } catch (error) {
    await dropStaging(request.cleanUpConnection, name, options.placement).catch(() => {});
    throw error;
  }
}

/** Only a table with a UUID can be exchanged, and followed through that. */
export async function requireUuid(
  { cleanUpConnection, mode }: JobRequest,
  staged: Table,
  placement: Placement,
): Promise<void> {
  if (staged.uuid) return;

  await dropStaging(cleanUpConnection, staged, placement).catch(() => {});
  throw new VecferryError(
    "unsupported",
    `The mode ${mode} needs a database with the Atomic engine; use append.`,
  );
}

async function create(
  { connection, signal }: JobRequest,
  name: TableName,
  definition: TableDefinition,
  options: Options,
): Promise<Table> {
  const attempt = () => createTable(connection, name, definition, { ...options, ifNotExists: true, signal });

  await attempt().catch(async (error: unknown) => {
    if (systemCode(error) !== "UNKNOWN_DATABASE") throw error;
    const sql = `CREATE DATABASE IF NOT EXISTS ${quoteName(name.database)}${onCluster(options.placement)}`;
    await connection.retry(() => connection.run(ddl(sql, signal)), signal);
    await attempt();
  });
  return requireTable(connection, name, signal);
}
