// An overwrite fills a staging table. Its rows then reach the target in one of two ways: the two tables are
// exchanged, or the target's partitions are replaced by those of the staging table.
import { isDeepStrictEqual } from "node:util";
import { VecferryError } from "@vecferry/core";
import {
  countServers,
  findShards,
  type Placement,
  placementBehind,
  placementOf,
  type Shard,
} from "../catalog/cluster.ts";
import { commentOf, DEDUPLICATION_WINDOW, PERMISSIVE_WISHES } from "../catalog/create-table.ts";
import { type Table, whereTable } from "../catalog/describe-table.ts";
import {
  hasPathPerTable,
  isMergeTree,
  isReplicated,
  isShared,
  keepsOwnRows,
  replicationPath,
  unreplicated,
  withOwnPath,
} from "../catalog/engines.ts";
import { dropStaging, STAGING_PREFIX, SUFFIXES } from "../catalog/leftovers.ts";
import { type Distribution, findStorage } from "../catalog/storage.ts";
import type { Engine, TableDefinition } from "../catalog/table-definition.ts";
import { exactCondition } from "../read/exact-condition.ts";
import { quoteTable, quoteText } from "../sql-text.ts";
import type { Destination, JobRequest } from "./begin-job.ts";
import { CONDITION_CONSTRAINT } from "./check-constraints.ts";
import { ownDeduplication, WINDOW_SETTING } from "./deduplication.ts";
import type { Staging } from "./job-state.ts";
import { createStagingTable, placeDefinition, requireUuid, stagingName } from "./new-table.ts";
import { redefineTable } from "./redefine-table.ts";
import { findWitness, requireAllRowsVisible } from "./replace-partitions.ts";
import { noticeStaleViews } from "./target-notices.ts";

export async function stageOverwrite(request: JobRequest, existing: Table): Promise<Destination> {
  const { connection, config, signal, onNotice } = request;
  const storage = await findStorage(connection, existing, signal);
  const distribution = existing.engine === "Distributed" ? storage.distribution : undefined;
  const old = rowHolder(existing, distribution ? storage.path[1] : existing);

  const placement = distribution
    ? await placementBehind(connection, distribution, signal)
    : await placementOf(connection, old.database, signal);
  const condition =
    config.overwrite_where === undefined ? undefined : exactCondition(config.overwrite_where, existing);

  const redefined =
    condition === undefined
      ? redefineTable(request, old, distribution !== undefined)
      : { definition: old.definition, comment: commentOf(old) };
  const definition =
    placement.replicatedDatabase && condition === undefined && !distribution
      ? await placeDefinition(request, redefined.definition, placement)
      : redefined.definition;

  const shards = await shardsOf(request, placement, definition.engine);
  if (!distribution) refuseUnevenRows(old, definition.engine, placement, shards);
  const byPartition = await replacesPartitions(request, old, definition, shards, condition);
  if (byPartition) await requireAllRowsVisible(connection, old, signal);
  noticeStaleViews(storage, onNotice);

  const name = stagingName(request, old.database);
  const engine = stagingEngine(definition.engine, name.table, placement, byPartition);
  const constraint = condition && `CONSTRAINT ${CONDITION_CONSTRAINT} CHECK if(${condition}, 1, 0)`;

  // A table that will be dropped may remember any number of inserts. One that stays gets its own window back.
  const { window } = await ownDeduplication(connection, { ...old, engine: engine.name, definition }, signal);
  const isLocal = isMergeTree(engine.name) && !isReplicated(engine.name) && !isShared(engine.name);
  const widens = window < DEDUPLICATION_WINDOW && (isLocal || byPartition);
  const windowSetting = isLocal ? WINDOW_SETTING : "replicated_deduplication_window";

  const stagingDefinition: TableDefinition = {
    ...definition,
    engine,
    elements: [...definition.elements, ...(constraint ? [constraint] : [])],
    settings: { ...definition.settings, ...(widens && { [windowSetting]: String(DEDUPLICATION_WINDOW) }) },
  };
  const witness = byPartition
    ? await findWitness(connection, old, distribution, condition, signal)
    : undefined;

  const options = { comment: redefined.comment, placement, wishes: PERMISSIVE_WISHES };
  const staged = await createStagingTable(request, name, stagingDefinition, options);
  if (!byPartition) await requireUuid(request, staged, placement);

  const staging: Staging = {
    target: { database: old.database, table: old.table },
    uuid: staged.uuid,
    replaces: true,
    finalWindow: widens && !byPartition ? window : undefined,
    distribution: distribution && { ...distribution, local: name },
    hasReplicas: isReplicated(engine.name) && placement.cluster !== undefined,
    partitions: byPartition ? { condition, witness } : undefined,
  };
  const table = staging.distribution
    ? await createFront(request, existing, staging.distribution, placement)
    : staged;
  return { table, placement, staging };
}

/** The table whose rows are replaced. Refuses one that cannot be staged. */
function rowHolder(target: Table, holder: Table | undefined): Table {
  if (!holder) {
    throw unsupported(
      `The table behind ${quoteTable(target)} is not on this server, or the user may not see it. To overwrite it, connect to a server of its cluster.`,
    );
  }
  if (!keepsOwnRows(holder.engine)) {
    throw unsupported(
      `${quoteTable(holder)} has the engine ${holder.engine}, whose rows cannot be replaced in one step; use append.`,
    );
  }
  return holder;
}

function unsupported(message: string): VecferryError {
  return new VecferryError("unsupported", message);
}

/** It is empty for one server, and for an engine whose servers all share one copy of the rows. */
async function shardsOf(
  { connection, signal }: JobRequest,
  { cluster }: Placement,
  engine: Engine,
): Promise<Shard[]> {
  if (cluster === undefined || isShared(engine.name)) return [];

  const shards = await findShards(connection, cluster, signal);
  if (shards) return shards;
  throw new VecferryError(
    "permission_denied",
    "An overwrite on several servers must know them. Grant the user SELECT on system.clusters.",
  );
}

/** Every server of the placement would give up its old rows, so each of them must get new ones. */
function refuseUnevenRows(
  table: Table,
  engine: Engine,
  { replicatedDatabase }: Placement,
  shards: readonly Shard[],
): void {
  const isSharded = shards.length > 1 && /\{(?!uuid\})/.test(replicationPath(engine) ?? "{shard}");
  const isOnOneServer = countServers(shards) > 1 && !isReplicated(engine.name);
  if (!isSharded && !isOnOneServer) return;

  const alone = replicatedDatabase ? "" : ', or leave out "cluster" to overwrite only what this server holds';
  throw unsupported(
    `The new rows of ${quoteTable(table)} would reach only ${isOnOneServer ? "this server" : "this server's shard"}, and leave the others empty. Overwrite a Distributed table in front of it${alone}.`,
  );
}

/**
 * An exchange gives a replicated table another path in ZooKeeper, and reaches only the servers of the placement.
 * Replacing partitions has neither drawback, but it cannot change the definition.
 */
async function replacesPartitions(
  { connection, signal }: JobRequest,
  old: Table,
  definition: TableDefinition,
  shards: readonly Shard[],
  condition: string | undefined,
): Promise<boolean> {
  if (condition !== undefined) {
    if (isMergeTree(old.engine)) return true;
    throw unsupported(
      `Option "overwrite_where" needs a MergeTree table, and ${quoteTable(old)} has the engine ${old.engine}.`,
    );
  }
  if (!isReplicated(old.engine)) return false;

  const sql = `SELECT total_replicas FROM system.replicas ${whereTable(old, "table")}`;
  const [row] = await connection.rows<"total_replicas">({ sql, signal });
  const reached = Math.max(
    1,
    ...shards.map(({ replicas }) => replicas),
    replicationPath(old.definition.engine)?.includes("{shard}") ? 0 : countServers(shards),
  );
  const reachesAll = reached >= Number(row?.total_replicas);

  if (isDeepStrictEqual(definition, old.definition)) {
    return !(reachesAll && shards.length > 0 && hasPathPerTable(old.definition.engine));
  }
  if (reachesAll) return false;
  throw unsupported(
    `${quoteTable(old)} has ${row?.total_replicas} replicas, and its definition must change on all of them. Give "cluster", naming a cluster that has them all, or leave the definition as it is.`,
  );
}

function stagingEngine(engine: Engine, name: string, { cluster }: Placement, byPartition: boolean): Engine {
  if (byPartition && cluster === undefined) return unreplicated(engine);
  return withOwnPath(engine, name.slice(STAGING_PREFIX.length), cluster !== undefined);
}

/** A Distributed table like the target, in front of the staging tables. */
async function createFront(
  request: JobRequest,
  target: Table,
  { cluster, local, shardingKey }: Distribution,
  placement: Placement,
): Promise<Table> {
  const args = [
    ...[cluster, local.database, local.table].map(quoteText),
    ...(shardingKey ? [shardingKey] : []),
  ];
  const definition = { ...target.definition, engine: { name: "Distributed", args } };
  const name = { ...local, table: local.table + SUFFIXES.distributed };

  try {
    return await createStagingTable(request, name, definition, {
      comment: commentOf(target),
      placement,
      wishes: PERMISSIVE_WISHES,
    });
  } catch (error) {
    await dropStaging(request.cleanUpConnection, local, placement).catch(() => {});
    throw error;
  }
}
