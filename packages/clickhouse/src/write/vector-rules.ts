// A vector index, a QBit and a CHECK on a length each make the server refuse a whole insert for one row.
import { inColumn, startReader, valueError } from "@vecferry/core";
import { type Data, DataType } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { parseEngine, plainColumn } from "../catalog/table-definition.ts";
import { splitOutside, unquote } from "../sql-text.ts";
import type { Column } from "../types/column.ts";

/** What a table demands of every vector in a column. */
export interface VectorRule {
  /** The column, and the Tuple elements on the way to the list. */
  path: string[];
  length: number;
  finite?: boolean;
  /** Who demands it, for messages. */
  source: string;
}

/** The rules of a table's vector indexes. */
export function indexRules({ definition, columns }: Table): VectorRule[] {
  return definition.elements.flatMap((element) => {
    const [keyword, name = "", expression = "", , type = ""] = splitOutside(element, " ");
    const index = parseEngine(type);
    const length = Number(index.args[2]);
    if (keyword !== "INDEX" || index.name !== "vector_similarity" || !length) return [];

    const whole = plainColumn(expression) ?? expression;
    const path = columns.some((column) => column.name === whole)
      ? [whole]
      : splitOutside(expression, ".").map(unquote);
    return [{ path, length, finite: true, source: `the vector index ${unquote(name)}` }];
  });
}

export function qbitRules({ name, sql, children, field }: Column): VectorRule[] {
  const length = /^QBit\(\w+, (\d+)/.exec(sql)?.[1];
  if (length) return [{ path: [name], length: Number(length), source: sql }];

  const inner = DataType.isStruct(field.type) ? children.flatMap(qbitRules) : [];
  return inner.map((rule) => ({ ...rule, path: [name, ...rule.path] }));
}

/** A constraint of the form `length(column) = 768` on a list needs no question to the server. */
export function lengthRule(
  name: string,
  expression: string,
  columns: readonly Column[],
): VectorRule | undefined {
  const [, argument = "", length] = /^length\((.*)\) = (\d+)$/.exec(expression) ?? [];
  const column = columns.find((each) => each.name === plainColumn(argument));
  if (!column || column.hasDefault || !DataType.isList(column.field.type)) return undefined;
  return { path: [column.name], length: Number(length), source: `the constraint ${name}` };
}

/** Rejects each row of an encoded batch that breaks a rule. A row whose column gets its DEFAULT is passed over. */
export function checkVectors(
  { path, length, finite, source }: VectorRule,
  columns: readonly Column[],
  values: readonly Data[],
  takesDefault: (column: number, row: number) => boolean,
  reject: (row: number, error: unknown) => void,
): void {
  const top = columns.findIndex(({ name }) => name === path[0]);
  const labels: string[] = [];
  let level = { columns, values };
  let data: Data | undefined;

  for (const name of path) {
    const at = level.columns.findIndex((column) => column.name === name);
    const column = level.columns[at];
    data = level.values[at];
    if (!column || !data) return;
    labels.unshift(column.field.name);
    level = { columns: column.children, values: data.children };
  }
  if (!data || !DataType.isList(data.type)) return;

  const startOf = startReader(data);
  const floats: ArrayLike<number> = (data.children[0] as Data).values;
  const problemOf = (start: number, end: number) => {
    if (end - start !== length) return `the vector has ${end - start} values, but ${source} needs ${length}`;
    for (let index = start; finite && index < end; index++) {
      if (!Number.isFinite(floats[index]))
        return `the vector holds ${floats[index]}, which ${source} does not take`;
    }
    return undefined;
  };

  for (let row = 0; row < data.length; row++) {
    const problem = takesDefault(top, row) ? undefined : problemOf(startOf(row), startOf(row + 1));
    if (problem)
      reject(
        row,
        labels.reduce<unknown>((error, label) => inColumn(error, label), valueError(problem)),
      );
  }
}
