// What a table does to rows that it has accepted, which a job must tell its user.
import {
  fieldKind,
  isBinaryType,
  isTextType,
  type NoticeHandler,
  type NoticeReport,
  undictionaried,
} from "@vecferry/core";
import { DataType, type Schema } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { mergesRows } from "../catalog/engines.ts";
import type { Storage } from "../catalog/storage.ts";
import { dependsOnlyOn, keyParts, plainColumn } from "../catalog/table-definition.ts";
import { clickhouseNotices as notices } from "../notices.ts";
import { quoteTable, splitOutside, type TableName } from "../sql-text.ts";
import type { Column } from "../types/column.ts";
import type { ValueChange } from "../types/scalar.ts";
import { textString } from "../types/text-types.ts";

/** The written columns by which the table keeps one row for a key. It is undefined if it has no such key. */
export function mergeKey({ table, distribution }: Storage, columns: readonly Column[]): Column[] | undefined {
  if (!table || !/(Replacing|Summing|Aggregating|Coalescing)MergeTree$/.test(table.engine)) return undefined;
  if (distribution?.shardingKey && !dependsOnlyOn(distribution.shardingKey, table.orderBy)) return undefined;

  const key = keyParts(table.orderBy).map((part) => columns.find(({ name }) => name === plainColumn(part)));
  const isKnown = key.length > 0 && key.every((column) => column?.scalar && !column.hasDefault);
  return isKnown ? (key as Column[]) : undefined;
}

export function noticeEngine(
  target: TableName,
  storage: Storage,
  countsMerges: boolean,
  onNotice: NoticeHandler,
): void {
  const { table } = storage;
  if (!table) return;
  const name = quoteTable(target);

  if (mergesRows(table.engine)) {
    const fact = `The engine ${table.engine} of ${name} merges rows that are equal in (${table.orderBy})`;
    onNotice(
      countsMerges
        ? notices.target_merges_rows(`${fact}, also with rows that the table already holds.`)
        : notices.merges_not_counted(`${fact}, and the job cannot count how many of its rows that affects.`),
    );
  }

  const { clauses, elements } = table.definition;
  const deletes = splitOutside(clauses.TTL ?? "", ",").some(
    (rule) => rule && !/ (TO (DISK|VOLUME)|RECOMPRESS) /.test(rule),
  );
  if (deletes || elements.some((element) => splitOutside(element, " ").includes("TTL"))) {
    onNotice(
      notices.target_discards_rows(
        `${name} has a TTL, so it drops rows or values that have expired, even new ones.`,
      ),
    );
  }
  if (table.engine === "Null") {
    onNotice(
      notices.target_discards_rows(`${name} has the engine Null, so only its materialized views keep rows.`),
    );
  }
}

export function noticeTextColumns(schema: Schema, columns: readonly Column[], onNotice: NoticeHandler): void {
  for (const field of schema.fields.map(undictionaried)) {
    const column = columns.find((each) => each.field.name === field.name);
    const isText =
      (isTextType(field.type) && fieldKind(field) !== "json") ||
      isBinaryType(field.type) ||
      DataType.isNull(field.type);
    if (
      column?.scalar !== textString ||
      isText ||
      DataType.isTime(field.type) ||
      DataType.isInterval(field.type)
    )
      continue;

    onNotice(
      notices.stored_as_text(
        `The table's column "${field.name}" is a String, so values that are not text are stored as their JSON text.`,
      ),
    );
  }
}

export function noticeStaleViews({ path }: Storage, onNotice: NoticeHandler): void {
  const views = path.flatMap((table) => table.views).map(quoteTable);
  if (views.length === 0) return;

  const message = `An overwrite does not pass through materialized views, so these keep what the old rows gave them and get none of the new: ${views.join(", ")}. Rebuild them afterwards.`;
  onNotice(notices.views_not_updated(message, views.length));
}

export function noticeOneServer(
  table: Pick<Table, "database" | "table">,
  where: string,
  onNotice: NoticeHandler,
): void {
  const message = `${quoteTable(table)} exists on several servers, but its rows go to ${where} only. To spread them, write to a Distributed table over replicated ones.`;
  onNotice(notices.rows_on_one_server(message));
}

const CHANGES: Record<ValueChange, (count: number) => NoticeReport> = {
  null_replaced: (count) =>
    notices.nulls_replaced(
      "Nulls that their columns cannot hold were replaced by defaults, as null_as_default asks.",
      count,
    ),
  float_rounded: (count) =>
    notices.column_rounds_floats(
      "Floats had more digits than their Float32 or BFloat16 columns keep, and were rounded.",
      count,
    ),
  json_filled: (count) =>
    notices.json_changed(
      "Objects lacked a typed path of their JSON column, which reads back with its type's default.",
      count,
    ),
  json_skipped: (count) =>
    notices.json_changed("Keys were dropped because their JSON column declares SKIP for them.", count),
  json_whole_float: (count) =>
    notices.json_changed("Whole floats in a JSON column, such as 1.0, read back as integers.", count),
};

/** Counts changed values, which are too many to report one by one. */
export class ChangeCounter {
  private readonly counts = new Map<ValueChange, number>();

  readonly onChange = (change: ValueChange): void => {
    this.counts.set(change, (this.counts.get(change) ?? 0) + 1);
  };

  /** Reports what has been counted since the last call. */
  report(onNotice: NoticeHandler | undefined): void {
    const counted = [...this.counts];
    this.counts.clear();
    for (const [change, count] of counted) onNotice?.(CHANGES[change](count));
  }
}
