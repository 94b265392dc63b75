import { checkSchema, optionError, systemCode, toSparkSchema, VecferryError } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { Connection } from "../client/connection.ts";
import type { NewColumn, SinkConfig } from "../options.ts";
import { namesIn, quoteName, quoteTable, quoteText, splitOutside, type TableName } from "../sql-text.ts";
import { defineColumns, notesOf } from "../types/define-column.ts";
import { joinComment, type TableNote } from "../types/table-note.ts";
import { ddl, findShards, onCluster, type Placement } from "./cluster.ts";
import { isMergeTree, isReplicated, isShared, mergesRows, replicated } from "./engines.ts";
import { definitionSql, parseEngine, type TableDefinition } from "./table-definition.ts";
import { type Input, vectorIndexSql } from "./vector-index.ts";

/** Inserts that a table of ours remembers, counted once for each partition that they touch. */
export const DEDUPLICATION_WINDOW = 100_000;

export type Definition = Pick<
  SinkConfig,
  "engine" | "order_by" | "partition_by" | "settings" | "comment" | "vector_index"
>;

export interface NewTable extends Definition {
  columns: readonly NewColumn[];
  note?: TableNote;
}

/** A table that exists was once allowed its definition, so a copy of it is allowed the same. */
export const PERMISSIVE_WISHES = Object.fromEntries(
  [
    "allow_experimental_json_type",
    "allow_experimental_dynamic_type",
    "allow_experimental_variant_type",
    "allow_experimental_qbit_type",
    "allow_experimental_codecs",
    "allow_experimental_full_text_index",
    "allow_experimental_vector_similarity_index",
    "allow_experimental_statistics",
    "allow_suspicious_codecs",
    "allow_suspicious_fixed_string_types",
    "allow_suspicious_indices",
    "allow_suspicious_low_cardinality_types",
    "allow_suspicious_primary_key",
    "allow_suspicious_ttl_expressions",
    "allow_suspicious_variant_types",
  ].map((name) => [name, "1"]),
);

/** The table that holds a schema exactly. */
export function tableFor(schema: Schema, definition: Definition): NewTable {
  const { engine = "", order_by, partition_by } = definition;
  const keys = new Set([/\(.*/s.exec(engine)?.[0], order_by, partition_by].flatMap(namesInKey));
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

function namesInKey(key: string | string[] = []): string[] {
  return Array.isArray(key) ? key : key === "" ? [] : [key, ...namesIn(key)];
}

export function commentOf({ comment = "", note }: Pick<NewTable, "comment" | "note">): string {
  return note ? joinComment(comment, note) : comment;
}

export function defineTable(table: NewTable, input: Input = {}): TableDefinition {
  const { columns, order_by, partition_by, vector_index = [] } = table;
  const engine = parseEngine(table.engine ?? "MergeTree");

  if (columns.length === 0) {
    throw new VecferryError(
      "invalid_schema",
      "There are no columns to create the table with; give a schema.",
    );
  }
  // Without a key such an engine would merge all rows into one.
  if (mergesRows(engine.name) && order_by === undefined) {
    throw optionError(`The engine ${table.engine} merges rows that share a key; give "order_by".`);
  }

  const remembers = isMergeTree(engine.name) && !isReplicated(engine.name) && !isShared(engine.name);
  return {
    elements: [
      ...columns.map(columnSql),
      ...(vector_index.length > 0 ? vectorIndexSql(vector_index, table, input) : []),
    ],
    engine,
    clauses: {
      "PARTITION BY": partition_by && keySql(partition_by, columns),
      "ORDER BY": order_by || isMergeTree(engine.name) ? keySql(order_by ?? [], columns) : undefined,
    },
    settings: {
      ...(remembers && { non_replicated_deduplication_window: String(DEDUPLICATION_WINDOW) }),
      ...settingsSql(table.settings),
    },
  };
}

export function keySql(key: string | string[], columns: readonly { name: string }[]): string {
  const isName = typeof key === "string" && columns.some(({ name }) => name === key);
  const parts = Array.isArray(key) || isName ? [key].flat().map(quoteName) : splitOutside(key, ",");
  return parts.length === 1 && parts[0] ? parts[0] : `tuple(${parts.join(", ")})`;
}

export function settingsSql(settings: Definition["settings"] = {}): TableDefinition["settings"] {
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [
      name,
      /^-?\d+(\.\d+)?$/.test(value) ? value : quoteText(value),
    ]),
  );
}

/** The definition with the Replicated form of its engine, if the placement has replicas that would stay empty. */
export async function replicateIfNeeded(
  connection: Connection,
  definition: TableDefinition,
  { cluster, replicatedDatabase }: Placement,
  signal?: AbortSignal,
): Promise<TableDefinition> {
  if (cluster === undefined) return definition;

  const shards = replicatedDatabase ? undefined : await findShards(connection, cluster, signal);
  if (shards?.every(({ replicas }) => replicas === 1)) return definition;
  return { ...definition, engine: replicated(definition.engine) };
}

export interface CreateOptions {
  comment?: string;
  ifNotExists: boolean;
  placement: Placement;
  wishes?: Record<string, string>;
  signal?: AbortSignal;
}

export async function createTable(
  connection: Connection,
  name: TableName,
  definition: TableDefinition,
  { comment, ifNotExists, placement, wishes, signal }: CreateOptions,
): Promise<void> {
  const head = `CREATE TABLE ${ifNotExists ? "IF NOT EXISTS " : ""}${quoteTable(name)}${onCluster(placement)}`;
  const sql = `${head} ${definitionSql(definition, comment)}`;
  const hasVectorIndex = sql.includes(" TYPE vector_similarity(");

  const request = ddl(sql, signal, {
    flatten_nested: "0",
    data_type_default_nullable: "0",
    ...(hasVectorIndex && { allow_experimental_vector_similarity_index: "1" }),
    ...wishes,
  });
  const attempt = () =>
    connection.run(request).catch((error: unknown) => {
      const lacksIndex = systemCode(error) === "INCORRECT_QUERY" && /unknown index type/i.test(String(error));
      if (!hasVectorIndex || !lacksIndex) throw error;
      throw new VecferryError(
        "unsupported",
        'This ClickHouse server has no vector_similarity index. Leave out "vector_index", or use a stock server of version 25.8 or later.',
        { cause: error },
      );
    });

  await (ifNotExists
    ? connection.retry(attempt, signal)
    : connection.once(attempt, "The table may have been created.", signal));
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
