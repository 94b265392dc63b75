// Engines such as ReplacingMergeTree keep old versions of a row until they merge its parts. FINAL merges them in a read.
import { type NoticeHandler, type ScanRequest, systemCode } from "@vecferry/core";
import type { Table } from "../catalog/describe-table.ts";
import { mergesRows } from "../catalog/engines.ts";
import type { Storage } from "../catalog/storage.ts";
import { dependsOnlyOn } from "../catalog/table-definition.ts";
import { normalizeSetting } from "../client/session.ts";
import { clickhouseNotices } from "../notices.ts";
import { namesIn, quoteTable, quoteText, unquote } from "../sql-text.ts";
import type { FinalForm, Relation } from "./relation.ts";

export interface Merging {
  /** Whether rows of the relation may still merge. */
  merges: boolean;
  /** Whether they are read as merged, for whatever reason. */
  isFinal: boolean;
  /** How the splits must ask for that, if the source's options do not already. */
  form?: FinalForm;
  /** The sorting key by which rows merge, if it is known. */
  key?: string;
}

export async function planMerging(
  relation: Relation,
  table: Table | undefined,
  storage: Storage | undefined,
  { forCopy, onNotice, signal }: ScanRequest,
): Promise<Merging> {
  const { final, settings } = relation.config;
  const session = await relation.connection.session(signal);
  const bySetting = normalizeSetting(settings.final ?? session.value("final") ?? "0") !== "0";

  const merges = await mayMerge(relation, storage, signal);
  const key = merges ? storage?.table?.orderBy || undefined : undefined;
  const wanted = final ?? (forCopy === true && merges && table !== undefined && settings.final === undefined);

  // FINAL after the name of a view or a Merge table does not reach every table inside it, but the setting does.
  const isIndirect = table !== undefined && ["View", "Merge"].includes(table.engine);
  const maySet = session.allows("final", "1");
  const form =
    !wanted || !table ? undefined : isIndirect && maySet ? "setting" : final ? undefined : "clause";
  const isFinal = bySetting || (wanted && (table?.engine !== "View" || maySet));

  if (merges && !isFinal) {
    const remedy = table
      ? "Set final=true to read them merged."
      : "Write FINAL in the query, or set final=true.";
    onNotice?.(
      clickhouseNotices.unmerged_rows(
        `${table ? quoteTable(table) : "The query"} is read without FINAL, so it may give rows that its engine has yet to replace, delete or add up. ${remedy}`,
      ),
    );
  }
  if (isFinal && table && key) noticeShards(table, storage, key, onNotice);
  return { merges, isFinal, form, key };
}

function noticeShards(
  table: Table,
  storage: Storage | undefined,
  key: string,
  onNotice?: NoticeHandler,
): void {
  const shardingKey = storage?.distribution?.shardingKey;
  if (shardingKey === undefined || dependsOnlyOn(shardingKey, key)) return;

  onNotice?.(
    clickhouseNotices.final_per_shard(
      `${quoteTable(table)} is sharded by ${shardingKey}, so rows with one key may lie on several shards, where FINAL does not merge them.`,
    ),
  );
}

async function mayMerge(
  relation: Relation,
  storage: Storage | undefined,
  signal?: AbortSignal,
): Promise<boolean> {
  if (!storage) return namesMergingTable(relation, relation.query ?? "", signal);

  const { table } = storage;
  if (!table) return acceptsFinal(relation, signal);
  if (table.engine === "View") return namesMergingTable(relation, table.createQuery, signal);
  if (table.engine !== "Merge") return mergesRows(table.engine);

  const [database = "", pattern = ""] = table.definition.engine.args;
  const inDatabase = database.startsWith("'")
    ? `database = ${database}`
    : `match(database, ${database.replace(/^REGEXP/i, "")})`;
  const sql = `SELECT DISTINCT engine FROM system.tables WHERE ${inDatabase} AND match(name, ${quoteText(unquote(pattern))})`;
  const members = await relation.connection.rows<"engine">({ sql, signal });
  return members.some(({ engine }) => mergesRows(engine));
}

/** For a table whose storage we cannot see: only the engines that merge rows accept FINAL. */
async function acceptsFinal(relation: Relation, signal?: AbortSignal): Promise<boolean> {
  try {
    await relation.connection.rows(await relation.withFinal("clause").select("1", "LIMIT 1", signal));
    return true;
  } catch (error) {
    if (systemCode(error) === "ILLEGAL_FINAL") return false;
    throw error;
  }
}

/** Whether SQL without FINAL names a table with a merging engine, or a Distributed table in front of one. */
async function namesMergingTable(
  { connection }: Relation,
  sql: string,
  signal?: AbortSignal,
): Promise<boolean> {
  const names = new Set(namesIn(sql));
  if ([...names].some((name) => name.toUpperCase() === "FINAL")) return false;

  const tables = await connection.rowsIfAllowed<"name" | "engine" | "behind">({
    sql: `SELECT name, engine, extract(engine_full, ${quoteText("^Distributed\\('[^']*', '[^']*', '([^']*)'")}) AS behind
      FROM system.tables WHERE engine = 'Distributed' OR match(engine, '(ing|Graphite)MergeTree$')`,
    signal,
  });
  const merging = new Set(tables?.filter(({ engine }) => mergesRows(engine)).map(({ name }) => name));
  return (tables ?? []).some(({ name, behind }) => names.has(name) && merging.has(behind || name));
}
