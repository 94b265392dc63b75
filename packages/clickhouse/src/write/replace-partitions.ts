// Publishes staged rows into a table that stays where it is. Every step can be repeated, since the rows outside the
// condition are the same before and after.
import { type FinishOptions, VecferryError } from "@vecferry/core";
import { ddl, onCluster, type Placement } from "../catalog/cluster.ts";
import { commentOf, createTable, PERMISSIVE_WISHES } from "../catalog/create-table.ts";
import { requireTable, type Table } from "../catalog/describe-table.ts";
import { isReplicated, mergeArguments, mergesRows, withOwnPath } from "../catalog/engines.ts";
import { dropStaging, STAGING_PREFIX, SUFFIXES } from "../catalog/leftovers.ts";
import { waitForReplacement, waitForReplicas } from "../catalog/replicas.ts";
import { hasRowPolicy } from "../catalog/row-policy.ts";
import type { Distribution } from "../catalog/storage.ts";
import { keyParts, plainColumn } from "../catalog/table-definition.ts";
import type { Connection } from "../client/connection.ts";
import { clickhouseNotices } from "../notices.ts";
import { namesIn, quoteName, quoteTable, quoteText, type TableName } from "../sql-text.ts";
import { NULL_MARKS } from "../types/null-marks.ts";
import { addMarksColumn } from "./add-marks-column.ts";
import { CONDITION_CONSTRAINT } from "./check-constraints.ts";
import { INSERT_WISHES, NOT_DEDUPLICATING } from "./insert-settings.ts";
import { type JobState, type PartitionPlan, type Staging, stagingTable } from "./job-state.ts";

/** How often the kept rows are copied again because others wrote to their partitions meanwhile. */
const COPY_ATTEMPTS = 3;

/** A part's name is its partition, its first and last block, its level and perhaps its last mutation. */
const partNumber = (position: number) => `toInt64OrZero(splitByChar('_', _part)[${position}])`;

/** A table on this server, or on all shards. */
function everywhere(table: TableName, distribution: Distribution | undefined, shardingKey?: string): string {
  if (!distribution) return quoteTable(table);
  const args = [distribution.cluster, table.database, table.table].map(quoteText);
  return `cluster(${[...args, ...(shardingKey ? [shardingKey] : [])].join(", ")})`;
}

/** The first block of a partition on each shard. Inserts and merges leave it as it is, and a replacement does not. */
async function firstBlocks(
  connection: Connection,
  from: string,
  partition: string,
  signal?: AbortSignal,
): Promise<string> {
  const rows = await connection.rows<"_first">({
    sql: `SELECT min(${partNumber(2)}) AS _first FROM ${from} WHERE _partition_id = ${quoteText(partition)} GROUP BY shardNum() ORDER BY _first`,
    signal,
  });
  return rows.map(({ _first }) => _first).join();
}

/**
 * A replacement finds the old partitions, and copies the rows that stay, with queries. A row that those do not give
 * would be lost, or would outlive the overwrite.
 */
export async function requireAllRowsVisible(
  connection: Connection,
  table: TableName,
  signal?: AbortSignal,
): Promise<void> {
  (await connection.cuttingSettings({}, signal)).checkStoring();
  if (!(await hasRowPolicy(connection, table, signal))) return;

  throw new VecferryError(
    "permission_denied",
    `A row policy hides rows of ${quoteTable(table)} from this user, so its partitions cannot be replaced safely. Run the job as a user without a row policy on it.`,
  );
}

export async function findWitness(
  connection: Connection,
  table: TableName,
  distribution: Distribution | undefined,
  condition = "1",
  signal?: AbortSignal,
): Promise<PartitionPlan["witness"]> {
  const from = everywhere(table, distribution);
  const [row] = await connection.rows<"_id">({
    sql: `SELECT _partition_id AS _id FROM ${from} WHERE ${condition} LIMIT 1`,
    signal,
  });
  return row && { partition: row._id, firstBlocks: await firstBlocks(connection, from, row._id, signal) };
}

export class PartitionReplacement {
  private readonly placement: Placement;
  /** True for the rows to be replaced, and false, never null, for the others. */
  private readonly isReplaced: string;

  constructor(
    private readonly connection: Connection,
    private readonly state: JobState,
    private readonly staging: Staging,
    private readonly options: FinishOptions,
  ) {
    this.placement = state.placement ?? {};
    this.isReplaced = `if(${staging.partitions?.condition ?? "1"}, 1, 0)`;
  }

  /** For a commit whose staging table is gone: whether an earlier commit has done the work. */
  async isDone(written: number): Promise<boolean> {
    const { connection, staging } = this;
    const witness = staging.partitions?.witness;
    const from = this.from(staging.target);

    if (witness)
      return (
        (await firstBlocks(connection, from, witness.partition, this.options.signal)) !== witness.firstBlocks
      );
    return written === 0 || (await this.partitionsOf(staging.target, this.isReplaced)).length > 0;
  }

  async run(staged: Table): Promise<void> {
    const { connection, staging, placement, options } = this;
    const target = await this.matchColumns(staged);
    if (isReplicated(target.engine)) await waitForReplicas(connection, target, placement, options);

    const found = [
      ...(await this.partitionsOf(staged, "1")),
      ...(await this.partitionsOf(target, this.isReplaced)),
    ];
    const partitions = [...new Set(found)].sort();
    if (partitions.length > 0) await this.replace(target, staged, partitions);

    if (commentOf(staged) !== commentOf(target)) {
      await this.alter(target, `MODIFY COMMENT ${quoteText(commentOf(staged))}`);
    }
    if (
      partitions.length > 0 &&
      isReplicated(target.engine) &&
      !staging.hasReplicas &&
      !(await waitForReplacement(connection, target, options))
    ) {
      const message = `${quoteTable(target)} has its new rows here, but its other replicas were not seen to fetch them. Each serves the old rows until it has. Give "cluster" to have them fetch beforehand.`;
      options.onNotice?.(clickhouseNotices.replicas_behind(message));
    }
  }

  private async replace(target: Table, staged: Table, partitions: readonly string[]): Promise<void> {
    const { connection, placement, options } = this;
    const kept = `_partition_id IN (${partitions.map(quoteText).join(", ")}) AND NOT ${this.isReplaced}`;
    const isOneStep = partitions.length === 1 && !this.staging.distribution;
    const [ready, backup] = [
      stagingTable(this.state, SUFFIXES.ready),
      stagingTable(this.state, SUFFIXES.backup),
    ];

    for (let attempt = 1; ; attempt++) {
      const before = await this.describeRows(target, kept);
      if (before.rows > 0) await this.copyKeptRows(target, staged, ready, partitions, kept);
      if (!isOneStep) await this.createCopy(backup, staged, target, partitions);

      if ((await this.describeRows(target, kept)).blocks === before.blocks) {
        if (before.rows > 0) {
          const message = `overwrite_where covers partitions of ${quoteTable(target)} only in part, so their other rows were copied. A row that someone inserts into those partitions in the moment of the replacement would be lost.`;
          options.onNotice?.(clickhouseNotices.partitions_rewritten(message, before.rows));
        }
        await this.publish(
          target,
          before.rows > 0 ? ready : staged,
          isOneStep ? undefined : backup,
          partitions,
        );
        break;
      }

      if (attempt === COPY_ATTEMPTS) {
        await dropStaging(connection, backup, placement);
        throw new VecferryError(
          "refused",
          `Others keep writing to the partitions of ${quoteTable(target)} that overwrite_where covers in part, so nothing was replaced. Pause them, or give a condition that covers whole partitions.`,
        );
      }
    }
  }

  /** The server replaces partitions one after the other, so a failure half way is undone from the backup. */
  private async publish(
    target: Table,
    source: TableName,
    backup: TableName | undefined,
    partitions: readonly string[],
  ): Promise<void> {
    const { connection, placement } = this;
    try {
      await this.replaceFrom(target, source, partitions);
    } catch (error) {
      if (!backup) throw error;

      await this.replaceFrom(target, backup, partitions).catch(() => {
        const failure = VecferryError.from(error);
        throw failure.amend(
          `${failure.message} Some partitions of ${quoteTable(target)} may have been replaced already. Their old rows are in ${quoteTable(backup)}; run the job again to finish.`,
        );
      });
      await dropStaging(connection, backup, placement).catch(() => {});
      throw error;
    }
  }

  /** Fills `ready` with the new rows and the rows that stay. */
  private async copyKeptRows(
    target: Table,
    staged: Table,
    ready: TableName,
    partitions: readonly string[],
    kept: string,
  ): Promise<void> {
    const { connection, staging, placement, options } = this;
    await this.createCopy(ready, staged, staged, partitions);

    // If the condition tests more than the keys, the versions of one row may lie on both sides of it.
    const keyColumns = keyParts(target.orderBy).map(plainColumn);
    const tested = target.columns.filter(({ name }) => namesIn(this.isReplaced).includes(name));
    const straddles = mergesRows(target.engine) && tested.some(({ name }) => !keyColumns.includes(name));
    const laterWins =
      straddles &&
      /ReplacingMergeTree$/.test(target.engine) &&
      mergeArguments(target.definition.engine).length === 0;
    // The keys are compared as bytes, because NOT IN gives null for a null key and would drop its row.
    const key = `formatRow('RowBinary', ${keyParts(target.orderBy).join(", ")})`;
    const notGiven = laterWins ? ` AND ${key} GLOBAL NOT IN (SELECT ${key} FROM ${this.from(staged)})` : "";

    const stored = target.columns.filter(({ defaultKind }) => !["ALIAS", "EPHEMERAL"].includes(defaultKind));
    const names = stored.map(({ name }) => quoteName(name)).join(", ");
    const into = everywhere(ready, staging.distribution, staging.distribution?.shardingKey);

    const request = {
      sql: `INSERT INTO ${staging.distribution ? "FUNCTION " : ""}${into} (${names})
        SELECT ${names} FROM ${this.from(target)}${straddles ? " FINAL" : ""} WHERE ${kept}${notGiven}`,
      wishes: {
        ...INSERT_WISHES,
        ...NOT_DEDUPLICATING,
        deduplicate_insert_select: "disable",
        insert_allow_materialized_columns: "1",
        // Each shard then copies its own rows, so that none moves to another.
        parallel_distributed_insert_select: staging.distribution && staging.hasReplicas ? "2" : "0",
      },
      signal: options.signal,
    };
    await connection.once(
      () => connection.run(request),
      "Nothing was replaced; run the job again.",
      options.signal,
    );
    if (staging.hasReplicas) await waitForReplicas(connection, ready, placement, options);
  }

  /** Makes a table like the staging table that holds some partitions of `source`. The server only links their files. */
  private async createCopy(
    name: TableName,
    staged: Table,
    source: TableName,
    partitions: readonly string[],
  ): Promise<void> {
    const { connection, placement, options } = this;
    const { elements, engine } = staged.definition;
    const definition = {
      ...staged.definition,
      elements: elements.filter((element) => !element.startsWith(`CONSTRAINT ${CONDITION_CONSTRAINT} `)),
      engine: withOwnPath(engine, name.table.slice(STAGING_PREFIX.length), true),
    };

    await dropStaging(connection, name, placement, options.signal);
    await createTable(connection, name, definition, {
      ifNotExists: true,
      placement,
      wishes: PERMISSIVE_WISHES,
      signal: options.signal,
    });
    await this.replaceFrom(name, source, partitions);
  }

  private replaceFrom(table: TableName, source: TableName, partitions: readonly string[]): Promise<void> {
    const commands = partitions.map(
      (id) => `REPLACE PARTITION ID ${quoteText(id)} FROM ${quoteTable(source)}`,
    );
    return this.alter(table, commands.join(", "));
  }

  /** It takes no signal, because a statement that is abandoned half way would leave old and new rows mixed. */
  private alter(table: TableName, commands: string): Promise<void> {
    const { connection, staging, placement } = this;
    const request = ddl(`ALTER TABLE ${quoteTable(table)}${onCluster(placement)} ${commands}`, undefined, {
      // A replica that has the source's parts needs no fetch, so waiting for it is short.
      alter_sync: staging.hasReplicas ? "2" : "1",
      allow_replace_partition_from_empty_source: "1",
      max_partition_size_to_drop: "0",
    });
    // With a fixed id, the server refuses a second statement while the first still runs.
    return connection.retry(() =>
      connection.run({ ...request, queryId: `vecferry-commit-${stagingTable(this.state).table}` }),
    );
  }

  /** Partitions move only between tables with the same columns, and either may have got null marks meanwhile. */
  private async matchColumns(staged: Table): Promise<Table> {
    const { connection, placement, staging, options } = this;
    const target = await requireTable(connection, staging.target, options.signal);
    const hasMarks = ({ columns }: Table) => columns.some(({ name }) => name === NULL_MARKS);
    if (hasMarks(target) === hasMarks(staged)) return target;

    const lacking = hasMarks(target) ? staged : target;
    await addMarksColumn(connection, lacking, placement, options.signal);
    Object.assign(lacking, await requireTable(connection, lacking, options.signal));
    return target;
  }

  private async partitionsOf(table: TableName, condition: string): Promise<string[]> {
    const sql = `SELECT DISTINCT _partition_id AS _id FROM ${this.from(table)} WHERE ${condition}`;
    return (await this.connection.rows<"_id">({ sql, signal: this.options.signal })).map(({ _id }) => _id);
  }

  /** `blocks` changes with every insert or mutation that touches the rows. */
  private async describeRows(table: TableName, condition: string): Promise<{ rows: number; blocks: string }> {
    const found = await this.connection.rows<"_rows" | "_last">({
      sql: `SELECT count() AS _rows, max(greatest(${partNumber(3)}, ${partNumber(5)})) AS _last FROM ${this.from(table)}
        WHERE ${condition} GROUP BY _partition_id, shardNum() ORDER BY _partition_id, _last`,
      signal: this.options.signal,
    });
    return {
      rows: found.reduce((sum, { _rows }) => sum + Number(_rows), 0),
      blocks: found.map(({ _last }) => _last).join(),
    };
  }

  private from(table: TableName): string {
    return everywhere(table, this.staging.distribution);
  }
}
