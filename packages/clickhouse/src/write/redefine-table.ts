// An overwrite keeps the table's definition, and changes only what an option names or the input's columns force.
import { optionError, VecferryError } from "@vecferry/core";
import {
  commentOf,
  defineTable,
  keySql,
  metadataOf,
  settingsSql,
  tableFor,
} from "../catalog/create-table.ts";
import type { Table } from "../catalog/describe-table.ts";
import {
  isMergeTree,
  isReplicated,
  mergeArguments,
  mergesRows,
  replicated,
  replicationPath,
} from "../catalog/engines.ts";
import {
  columnNameOf,
  type Engine,
  KEY_CLAUSES,
  keyParts,
  parseEngine,
  type TableDefinition,
} from "../catalog/table-definition.ts";
import { vectorIndexSql } from "../catalog/vector-index.ts";
import { clickhouseNotices } from "../notices.ts";
import { namesIn, quoteTable, splitOutside, unquote } from "../sql-text.ts";
import { NULL_MARKS } from "../types/null-marks.ts";
import type { TableNote } from "../types/table-note.ts";
import type { JobRequest } from "./begin-job.ts";
import { matchColumns } from "./match-columns.ts";

export interface Redefinition {
  definition: TableDefinition;
  comment: string;
}

/** A definition that is being changed. */
interface Draft extends TableDefinition {
  columns: readonly { name: string; type: string }[];
  note?: TableNote;
  /** What had to go although no option named it. */
  dropped: string[];
}

/** The definition that the table is to have after the overwrite. With `keepsColumns`, the input must fit its columns. */
export function redefineTable(request: JobRequest, table: Table, keepsColumns: boolean): Redefinition {
  const { config, schema, onNotice } = request;
  const note = table.note && { ...table.note, metadata: metadataOf(schema) };
  const draft: Draft = { ...structuredClone(table.definition), columns: table.columns, note, dropped: [] };

  const fits = keepsColumns || columnsFit(request, table);
  if (!fits) takeColumnsFromInput(request, table, draft);
  applyOptions(request, draft);
  if (!isMergeTree(draft.engine.name)) dropMergeTreeParts(draft, table);

  if (mergesRows(draft.engine.name) && keyParts(draft.clauses["ORDER BY"]).length === 0) {
    throw optionError(`The engine ${draft.engine.name} merges rows that share a key; give "order_by".`);
  }
  if (isMergeTree(draft.engine.name)) draft.clauses["ORDER BY"] ??= "tuple()";

  if (!fits || draft.dropped.length > 0) {
    const columns = fits
      ? ""
      : `The columns have changed, so ${quoteTable(table)} is defined anew from the input. `;
    const losses =
      draft.dropped.length > 0
        ? `${quoteTable(table)} loses what no longer applies: ${draft.dropped.join("; ")}.`
        : "";
    onNotice(clickhouseNotices.table_redefined((columns + losses).trim(), Math.max(draft.dropped.length, 1)));
  }

  const { elements, engine, clauses, settings } = draft;
  return {
    definition: { elements, engine, clauses, settings },
    comment: commentOf({ comment: config.comment ?? table.comment, note: draft.note }),
  };
}

/** A table that we made from a schema gives way to another schema. Any other does so only if `engine` is given. */
function columnsFit({ schema, config }: JobRequest, table: Table): boolean {
  try {
    matchColumns(schema, table, config);
    return true;
  } catch (error) {
    if (!(error instanceof VecferryError) || error.code !== "invalid_schema") throw error;
    if (table.note || config.engine !== undefined) return false;
    throw error.amend(`${error.message} To define the table anew from the input, give "engine".`);
  }
}

/** A column whose type stays keeps its default and codec, and whatever names only such columns stays too. */
function takeColumnsFromInput({ schema, config }: JobRequest, table: Table, draft: Draft): void {
  const fresh = tableFor(schema, {
    order_by: config.order_by ?? (table.orderBy || undefined),
    partition_by: config.partition_by ?? (table.partitionBy || undefined),
    engine: config.engine ?? `MergeTree(${mergeArguments(draft.engine)})`,
  });
  const freshElements = defineTable({ columns: fresh.columns }).elements;

  const typeOf = (name: string) => fresh.columns.find((column) => column.name === name)?.type;
  const gone = table.columns.filter(({ name }) => typeOf(name) === undefined).map(({ name }) => name);
  const retyped = table.columns
    .filter(({ name, type }) => !isSame(typeOf(name) ?? "", type))
    .map(({ name }) => name);
  const survives = (sql: string, lost: readonly string[], label = sql) => {
    const stays = !namesIn(sql).some((name) => lost.includes(name));
    if (!stays) draft.dropped.push(label);
    return stays;
  };

  const columns = fresh.columns.map(({ name }, at) => {
    const old = draft.elements.find((element) => columnNameOf(element) === name);
    return old && !namesIn(old).some((each) => retyped.includes(each)) ? old : (freshElements[at] as string);
  });
  draft.dropped.push(...gone.filter((name) => name !== NULL_MARKS).map((name) => `the column ${name}`));
  const others = draft.elements.filter(
    (element) => columnNameOf(element) === undefined && survives(element, retyped),
  );
  Object.assign(draft, { elements: [...columns, ...others], columns: fresh.columns, note: fresh.note });

  for (const keyword of KEY_CLAUSES) {
    const clause = draft.clauses[keyword];
    if (clause && !survives(clause, gone, `${keyword} ${clause}`)) delete draft.clauses[keyword];
  }

  const hasKey = config.order_by !== undefined || draft.clauses["ORDER BY"] !== undefined;
  const { engine } = draft;
  if (
    mergesRows(engine.name) &&
    (!hasKey || namesIn(mergeArguments(engine).join()).some((name) => gone.includes(name)))
  ) {
    if (config.engine === undefined) draft.dropped.push(`the engine ${engine.name}`);
    draft.engine = keepReplication(parseEngine("MergeTree"), engine);
  }
  if (!hasKey) {
    const key = tableFor(schema, {}).order_by;
    draft.clauses["ORDER BY"] = key && keySql(key, fresh.columns);
  }
}

function applyOptions({ config, schema, sample }: JobRequest, draft: Draft): void {
  const { engine, order_by, partition_by, settings, vector_index = [] } = config;
  const { clauses } = draft;

  if (engine !== undefined) draft.engine = keepReplication(parseEngine(engine), draft.engine);
  if (partition_by !== undefined) setKey(draft, "PARTITION BY", keySql(partition_by, draft.columns));
  if (order_by !== undefined) setKey(draft, "ORDER BY", keySql(order_by, draft.columns));
  Object.assign(draft.settings, settingsSql(settings));

  // The primary key must be a prefix of the sorting key, and hold the expression to sample by.
  const dropUnless = (keyword: "PRIMARY KEY" | "SAMPLE BY", fits: (parts: string[]) => boolean) => {
    if (clauses[keyword] === undefined || fits(keyParts(clauses[keyword]))) return;
    draft.dropped.push(`${keyword} ${clauses[keyword]}`);
    delete clauses[keyword];
  };
  const sorting = keyParts(clauses["ORDER BY"]);
  dropUnless("PRIMARY KEY", (parts) => parts.every((part, at) => isSame(part, sorting[at] ?? "")));
  const primary = keyParts(clauses["PRIMARY KEY"] ?? clauses["ORDER BY"]);
  dropUnless("SAMPLE BY", (parts) => parts.every((part) => primary.some((each) => isSame(each, part))));

  for (const index of vector_index.length > 0
    ? vectorIndexSql(vector_index, draft, { schema, sample })
    : []) {
    const subject = splitOutside(index, " ").slice(2, 5);
    const isOnSameColumn = (element: string) =>
      element.includes(" TYPE vector_similarity(") &&
      isSame(splitOutside(element, " ")[2] ?? "", subject[0] ?? "");
    if (draft.elements.some((element) => isOnSameColumn(element) && element.includes(subject[2] as string)))
      continue;
    draft.elements = [...draft.elements.filter((element) => !isOnSameColumn(element)), index];
  }
}

function setKey(draft: Draft, keyword: "PARTITION BY" | "ORDER BY", key: string): void {
  const spell = (sql: string | undefined) => keyParts(sql).join();
  if (!key || isSame(spell(key), spell(draft.clauses[keyword]))) return;

  draft.clauses[keyword] = key;
  const isNullable = draft.columns.some(
    ({ name, type }) => namesIn(key).includes(name) && type.includes("Nullable("),
  );
  if (isNullable) draft.settings.allow_nullable_key = "1";
}

/** A table that has replicas keeps them, whichever engine is named. */
function keepReplication(named: Engine, old: Engine): Engine {
  if (!isReplicated(old.name) || replicationPath(named) !== undefined) return named;
  return replicated({ name: named.name.replace(/^Replicated/, ""), args: named.args }, old);
}

function dropMergeTreeParts(draft: Draft, old: Table): void {
  if (!isMergeTree(old.engine)) return;

  const isDropped = (element: string) => /^(INDEX|PROJECTION) /.test(element);
  draft.dropped.push(
    ...draft.elements.filter(isDropped),
    ...KEY_CLAUSES.flatMap((keyword) =>
      draft.clauses[keyword] ? `${keyword} ${draft.clauses[keyword]}` : [],
    ),
  );
  draft.elements = draft.elements.filter((element) => !isDropped(element));
  draft.clauses = {};
  for (const name of Object.keys(old.definition.settings)) delete draft.settings[name];
}

/** Whether two pieces of SQL differ in no more than their spaces and the quotes around names. */
function isSame(left: string, right: string): boolean {
  const plain = (sql: string) => sql.replace(/`(?:\\.|[^`\\])*`/g, unquote).replaceAll(" ", "");
  return plain(left) === plain(right);
}
