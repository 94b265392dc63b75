import { type Filter, filterColumns, optionError } from "@vecferry/core";
import type { Table } from "../catalog/describe-table.ts";
import { layoutColumns } from "../types/layout.ts";
import { pushFilters } from "./filter-sql.ts";
import { Description } from "./relation.ts";

/** The SQL of a condition by which rows are removed, so that none of it may be left to the client. */
export function exactCondition(where: string | readonly Filter[], table: Table): string {
  // The line break ends a comment on the condition's last line.
  if (typeof where === "string") return `(${where}\n)`;

  const layout = new Description(table.columns, table).layout(filterColumns(where));
  const { conditions, left } = pushFilters(where, layoutColumns(layout, {}));
  if (left.length === 0) return `(${conditions.map((sql) => `(${sql})`).join(" AND ") || "1"})`;

  throw optionError(
    `The filter on "${filterColumns(left)[0]}" has no exact form in ClickHouse; give the condition as SQL.`,
  );
}
