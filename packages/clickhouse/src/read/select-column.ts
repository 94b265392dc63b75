import { DataType } from "apache-arrow";
import { quoteName } from "../sql-text.ts";
import type { Column } from "../types/column.ts";

/**
 * A column's values in a form that stays the same through merges, for sorting and hashing. Checkpoints depend on
 * this text.
 */
export function comparableSql({ name, sql, readAs, dynamic }: Column): string {
  if (dynamic) return `ifNull(toJSONString(${quoteName(name)}), 'null')`;
  return sql === readAs ? quoteName(name) : `CAST(${quoteName(name)} AS ${readAs})`;
}

/** What to select for a column, or for a part of one, so that Arrow carries it exactly. */
export function selectSql(column: Column, value = quoteName(column.name), depth = 0): string {
  const { sql, readAs, scalar, nullable, children, field } = column;
  if (!hasBinaryPart(column)) return sql === readAs ? value : `CAST(${value} AS ${readAs})`;

  if (scalar) {
    const binary = (of: string) => `formatRow('RowBinary', ${of})`;
    return nullable ? `if(isNull(${value}), NULL, ${binary(`assumeNotNull(${value})`)})` : binary(value);
  }

  const item = `_item${depth}`;
  const each = (child: Column, list: string) =>
    `arrayMap(${item} -> ${selectSql(child, item, depth + 1)}, ${list})`;
  if (DataType.isList(field.type)) return each(children[0] as Column, value);

  if (DataType.isMap(field.type)) {
    const [key, member] = (children[0] as Column).children as [Column, Column];
    return `mapFromArrays(${each(key, `mapKeys(${value})`)}, ${each(member, `mapValues(${value})`)})`;
  }
  return `tuple(${children.map((child, at) => selectSql(child, `tupleElement(${value}, ${at + 1})`, depth))})`;
}

function hasBinaryPart({ scalar, children }: Column): boolean {
  return scalar?.fromBinary !== undefined || children.some(hasBinaryPart);
}
