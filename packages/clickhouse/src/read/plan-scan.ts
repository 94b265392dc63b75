import { createHash } from "node:crypto";
import { compileFilters, filterColumns, type Plan, type ScanRequest, type Split } from "@vecferry/core";
import { isMergeTree, isReplicated } from "../catalog/engines.ts";
import { isBehind } from "../catalog/replicas.ts";
import { hasRowPolicy } from "../catalog/row-policy.ts";
import { findStorage, type Storage } from "../catalog/storage.ts";
import { clickhouseNotices } from "../notices.ts";
import { quoteName, quoteTable } from "../sql-text.ts";
import { layoutColumns, layoutSchema } from "../types/layout.ts";
import { NULL_MARKS } from "../types/null-marks.ts";
import { pushFilters, whereClause } from "./filter-sql.ts";
import { planMerging } from "./merging-read.ts";
import { planShares, type Share } from "./plan-splits.ts";
import { contentHash, countRows, type SplitSpec } from "./read-split.ts";
import type { Description, Relation } from "./relation.ts";
import { comparableSql } from "./select-column.ts";

/** What a plan and a count both begin with: which rows are meant, and whether they can be read whole. */
async function prepare(source: Relation, request: ScanRequest) {
  const { filters = [], onNotice, signal } = request;
  const { connection, config } = source;
  const description = await source.describe(signal);
  const { table } = description;

  const cutting = await connection.cuttingSettings(config.settings, signal);
  cutting.check(table && isMergeTree(table.engine) ? "table" : "query", onNotice);

  const storage = table && (await findStorage(connection, table, signal));
  const merging = await planMerging(source, table, storage, request);

  const testedLayout = description.layout(filterColumns(filters));
  const tested = layoutColumns(testedLayout, config);
  compileFilters(filters, layoutSchema(testedLayout, tested));

  const relation = source.withFinal(merging.form);
  return { relation, description, storage, merging, cutting, ...pushFilters(filters, tested) };
}

/** The number of rows that a plan would give, if the server can count them without running a query of the user's. */
export async function countOnServer(source: Relation, request: ScanRequest): Promise<number | undefined> {
  const { relation, storage, merging, cutting, conditions, left } = await prepare(source, {
    ...request,
    onNotice: undefined,
  });
  const isStored =
    storage?.distribution !== undefined ||
    isMergeTree(storage?.table?.engine ?? "") ||
    storage?.table?.engine === "Memory";
  const isSteady = !merging.merges || merging.isFinal;

  if (!isStored || !isSteady || left.length > 0 || cutting.isCutOnRequest) return undefined;
  return countRows(relation, whereClause(conditions), request.signal);
}

export async function planScan(source: Relation, request: ScanRequest): Promise<Plan> {
  const { filters = [], signal } = request;
  const { relation, description, storage, merging, conditions, left } = await prepare(source, request);
  const { table } = description;

  const layout = description.layout([...(request.columns ?? description.stored), ...filterColumns(left)]);
  const columns = layoutColumns(layout, relation.config);
  const limit = left.length === 0 && Number.isFinite(request.limit) ? request.limit : undefined;
  const counts = columns.length === 0;
  if (storage && !counts) await noticeHiddenRows(relation, description, storage, request);

  // The sorting key lets the server stream, and the hash settles every tie.
  const hash = contentHash(layout, columns);
  const keys = [
    table && description.mayRead(table.orderBy) && table.orderBy,
    ...columns
      .filter(({ scalar }) => scalar)
      .slice(0, 1)
      .map(comparableSql),
    hash,
  ];
  const ordered = (relation.config.ordered || request.resumable) && !counts;

  const shares = counts ? [{ id: "count" }] : await planShares(relation, description, merging, request);
  const splits = shares.map(
    ({ id, condition }: Share): SplitSpec => ({
      id,
      layout,
      where: whereClause(condition ? [...conditions, condition] : conditions),
      order: ordered ? `ORDER BY ${keys.filter(Boolean).join(", ")}` : undefined,
      limit,
    }),
  );

  const plan: Plan = {
    schema: layoutSchema(layout, columns),
    splits: JSON.parse(JSON.stringify(splits.map((split) => ({ ...split, final: merging.form })))) as Split[],
    filters: left,
    narrowedBy:
      relation.query === undefined ? [] : [relation.config.query === undefined ? "dbtable" : "query"],
    pushed: [
      ...(request.columns
        ? [`SELECT ${counts ? "count()" : columns.map(({ name }) => quoteName(name)).join(", ")}`]
        : []),
      ...(merging.form ? ["FINAL"] : []),
      ...conditions.map((sql) => `WHERE ${sql}`),
      ...(limit === undefined ? [] : [`LIMIT ${limit}`]),
    ],
  };

  if (ordered) {
    // Merges rename a table's parts without changing its rows, so only the content can tell a change.
    const summary = `count() AS _rows, sum(${hash}) AS _sum`;
    const [content] = await relation.connection.rows<"_rows" | "_sum">(
      await relation.select(summary, whereClause(conditions), signal),
    );
    const fingerprint = createHash("sha256")
      .update(JSON.stringify([splits, content]))
      .digest("hex");
    return { ...plan, fingerprint, estimatedRows: Math.min(Number(content?._rows), limit ?? Infinity) };
  }

  // Only a whole MergeTree table is counted without a scan.
  const countIsFree = table && isMergeTree(table.engine) && filters.length === 0 && !source.config.final;
  return countIsFree
    ? { ...plan, estimatedRows: Math.min(await countRows(source, "", signal), limit ?? Infinity) }
    : plan;
}

/** Reports rows and values that the table has, but that this user or this server will not give. */
async function noticeHiddenRows(
  { connection }: Relation,
  { table, hasMarks }: Description,
  storage: Storage,
  { columns, forCopy, forDeletion, onNotice, signal }: ScanRequest,
): Promise<void> {
  if (!table || !onNotice) return;
  const name = quoteTable(table);

  const hidden = table.hiddenColumns.filter((column) => column !== NULL_MARKS);
  if (hidden.length > 0 && !columns) {
    const message = `The user has no grant on these columns of ${name}, so they are left out: ${hidden.join(", ")}. Name the wanted columns to accept that.`;
    onNotice(clickhouseNotices.columns_not_granted(message, hidden.length));
  }

  const stored = storage.table;
  const names = [...(stored?.columns.map((column) => column.name) ?? []), ...(stored?.hiddenColumns ?? [])];
  if (!hasMarks && names.includes(NULL_MARKS)) {
    const message = `The column ${NULL_MARKS} cannot be read through ${name}, so null lists, maps and structs are read as empty ones.`;
    onNotice(clickhouseNotices.nulls_read_as_empty(message));
  }

  if (stored && isReplicated(stored.engine) && (await isBehind(connection, stored, signal))) {
    const message = `This replica of ${quoteTable(stored)} has inserts left to fetch, so rows may be missing. Wait for SYSTEM SYNC REPLICA, or read another replica.`;
    onNotice(clickhouseNotices.read_may_be_stale(message));
  }

  // Only a MergeTree's plan is sure to be cheap and to tell a policy from other filters. A deletion is worth the doubt.
  const asked = storage.path.filter(({ engine }) => forDeletion || (forCopy && isMergeTree(engine)));
  for (const each of asked) {
    if (!(await hasRowPolicy(connection, each, signal))) continue;
    const doubt = each.engine === "View" ? " With readonly=1, a view's own condition can look like one." : "";
    const message = `A row policy applies to ${quoteTable(each)}, so only the rows that this user may see are read. To read all, use a user without a row policy on it.${doubt}`;
    return onNotice(clickhouseNotices.row_policy_applies(message));
  }
}
