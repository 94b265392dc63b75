import { checkSchema, optionError, toSparkSchema, VecferryError } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { Connection } from "../client/connection.ts";
import type { NewColumn, SinkConfig } from "../options.ts";
import { quoteName, quoteTable, quoteText, splitOutside, type TableName, unquote } from "../sql-text.ts";
import { defineColumns, notesOf } from "../types/define-column.ts";
import { joinComment, type TableNote } from "../types/table-note.ts";
import { isMergeTree } from "./describe-table.ts";

/** Inserts that a table of ours remembers, counted once for each partition that they touch. */
export const DEDUPLICATION_WINDOW = 100_000;

export type Definition = Pick<SinkConfig, "engine" | "order_by" | "partition_by" | "settings" | "comment">;

export interface NewTable extends Definition {
  columns: readonly NewColumn[];
  note?: TableNote;
}

/** The table that holds a schema exactly. */
export function tableFor(schema: Schema, definition: Definition): NewTable {
  const { engine = "", order_by, partition_by } = definition;
  const keys = new Set([/\(.*/s.exec(engine)?.[0], order_by, partition_by].flatMap(namesIn));
  const defined = defineColumns(checkSchema(schema).fields, (name) => keys.has(name));
  const comments = toSparkSchema(schema).fields.map(({ metadata }) => metadata?.comment);

  const sortsById =
    isMergeTree(engine || "MergeTree") &&
    defined.some(({ name, type }) => name === "id" && /^(U?Int\d+|UUID|String)$/.test(type));
  return {
    ...definition,
    order_by: order_by ?? (sortsById ? ["id"] : undefined),
    columns: defined.map(({ name, type }, at) => ({ name, type, comment: comments[at]?.toString() })),
    note: { metadata: metadataOf(schema), children: notesOf(defined) },
  };
}

export function metadataOf({ metadata }: Schema): TableNote["metadata"] {
  return metadata.size > 0 ? Object.fromEntries(metadata) : undefined;
}

function namesIn(key: string | string[] = []): string[] {
  if (Array.isArray(key) || key === "") return [...key];
  return [key, ...(key.match(/([`"])(?:\\.|(?!\1)[^\\])*\1|\w+/g) ?? []).map(unquote)];
}

export async function createTable(
  connection: Connection,
  name: TableName,
  table: NewTable,
  { ifNotExists, signal }: { ifNotExists: boolean; signal?: AbortSignal },
): Promise<void> {
  const sql = `CREATE TABLE ${ifNotExists ? "IF NOT EXISTS " : ""}${quoteTable(name)} ${definitionSql(table)}`;
  const attempt = () =>
    connection.run({
      sql,
      wishes: {
        flatten_nested: "0",
        data_type_default_nullable: "0",
        max_query_size: String(Buffer.byteLength(sql) + 262_144),
      },
      signal,
    });

  await (ifNotExists
    ? connection.retry(attempt, signal)
    : connection.once(attempt, "The table may have been created.", signal));
}

function definitionSql({
  columns,
  note,
  engine = "MergeTree",
  order_by,
  partition_by,
  ...table
}: NewTable): string {
  if (columns.length === 0) {
    throw new VecferryError(
      "invalid_schema",
      "There are no columns to create the table with; give a schema.",
    );
  }
  // Without a key such an engine would merge all rows into one.
  if (
    /^\w*(Replacing|Collapsing|Summing|Aggregating|Coalescing)MergeTree/.test(engine) &&
    order_by === undefined
  ) {
    throw optionError(`The engine ${engine} merges rows that share a key; give "order_by".`);
  }

  const keySql = (key: string | string[]) => {
    const isName = typeof key === "string" && columns.some(({ name }) => name === key);
    const parts = Array.isArray(key) || isName ? [key].flat().map(quoteName) : splitOutside(key, ",");
    return parts.length === 1 && parts[0] ? parts[0] : `tuple(${parts.join(", ")})`;
  };

  const remembers = isMergeTree(engine) && !/^(Replicated|Shared)/.test(engine);
  const settings = Object.entries({
    ...(remembers && { non_replicated_deduplication_window: String(DEDUPLICATION_WINDOW) }),
    ...table.settings,
  }).map(([key, value]) => `${key} = ${/^-?\d+(\.\d+)?$/.test(value) ? value : quoteText(value)}`);
  const comment = note ? joinComment(table.comment ?? "", note) : table.comment;

  return [
    `(${columns.map(columnSql).join(", ")}) ENGINE = ${engine}`,
    partition_by && `PARTITION BY ${keySql(partition_by)}`,
    (order_by || isMergeTree(engine)) && `ORDER BY ${keySql(order_by ?? [])}`,
    settings.length > 0 && `SETTINGS ${settings.join(", ")}`,
    comment && `COMMENT ${quoteText(comment)}`,
  ]
    .filter(Boolean)
    .join("\n");
}

function columnSql({ name, type, nullable, default: expression, comment }: NewColumn): string {
  const wrapped = type.replace(/^LowCardinality\((.*)\)$|^(.*)$/s, (_, inner, plain) =>
    inner ? `LowCardinality(Nullable(${inner}))` : `Nullable(${plain})`,
  );

  return [
    quoteName(name),
    nullable && !/^(LowCardinality\()?Nullable\(/.test(type) ? wrapped : type,
    expression && `DEFAULT ${expression}`,
    comment && `COMMENT ${quoteText(comment)}`,
  ]
    .filter(Boolean)
    .join(" ");
}
