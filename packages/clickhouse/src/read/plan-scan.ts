import { createHash } from "node:crypto";
import { compileFilters, filterColumns, type Plan, type ScanRequest, type Split } from "@vecferry/core";
import { isMergeTree } from "../catalog/describe-table.ts";
import { quoteName } from "../sql-text.ts";
import { layoutColumns, layoutSchema } from "../types/layout.ts";
import { selectSql } from "./decode-batch.ts";
import { pushFilters, whereClause } from "./filter-sql.ts";
import { planShares, rowHash, type Share } from "./plan-splits.ts";
import { countRows, type SplitSpec, selectList } from "./read-split.ts";
import type { Relation } from "./relation.ts";

export async function planScan(relation: Relation, request: ScanRequest): Promise<Plan> {
  const { filters = [], signal } = request;
  const description = await relation.describe(signal);
  const { table } = description;

  const testedLayout = description.layout(filterColumns(filters));
  const tested = layoutColumns(testedLayout, relation.config);
  compileFilters(filters, layoutSchema(testedLayout, tested));
  const { conditions, left } = pushFilters(filters, tested);

  const layout = description.layout([...(request.columns ?? description.stored), ...filterColumns(left)]);
  const columns = layoutColumns(layout, relation.config);
  const limit = left.length === 0 && Number.isFinite(request.limit) ? request.limit : undefined;
  const counts = columns.length === 0;

  // The sorting key lets the server stream, and the hash settles every tie.
  const hash = rowHash(selectList(layout, columns));
  const keys = [
    table?.orderBy,
    ...columns
      .filter(({ scalar }) => scalar)
      .slice(0, 1)
      .map(selectSql),
    hash,
  ];
  const ordered = (relation.config.ordered || request.resumable) && !counts;

  const shares = counts ? [{ id: "count" }] : await planShares(relation, description, signal);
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
    splits: JSON.parse(JSON.stringify(splits)) as Split[],
    filters: left,
    pushed: [
      ...(request.columns
        ? [`SELECT ${counts ? "count()" : columns.map(({ name }) => quoteName(name)).join(", ")}`]
        : []),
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
  const countIsFree = table && isMergeTree(table.engine) && filters.length === 0 && !relation.config.final;
  return countIsFree
    ? { ...plan, estimatedRows: Math.min(await countRows(relation, "", signal), limit ?? Infinity) }
    : plan;
}
