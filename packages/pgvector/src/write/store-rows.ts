import type { Table } from "../catalog/describe-table.ts";
import { copyIn } from "../connection/copy.ts";
import type { Session } from "../connection/session.ts";
import { quoteName, quoteNames, quoteTable } from "../sql-text.ts";
import { type BufferedRow, type RowBuffer, toParameters } from "./row-buffer.ts";

/** A statement takes at most 65,535 parameters, and plans slowly long before that. */
export const MAX_PARAMETERS = 8000;

/** The table that rows go to, and the columns that each row has. */
export interface Destination {
  table: Table;
  columns: readonly { name: string; asText: boolean }[];
  key: readonly string[];
}

/**
 * Stores rows in the session's transaction, and gives the number that the server reports. COPY is the quickest way,
 * but it cannot replace a row or parse text, is refused under row-level security, and ignores rules.
 */
export async function storeRows(
  session: Session,
  destination: Destination,
  buffer: RowBuffer,
  rows: readonly BufferedRow[],
  replace: boolean,
): Promise<number> {
  const { table, columns, key } = destination;
  const names = columns.map(({ name }) => name);
  const into = `${quoteTable(table)} (${quoteNames(names)})`;
  if (!replace && !table.rowSecurity && !table.hasRules && !columns.some(({ asText }) => asText)) {
    return copyIn(session, into, buffer.bytesOf(rows));
  }

  // The parameters are binary too, and unlike a temporary table they need no privilege and leave no dead catalog rows.
  let stored = 0;
  for (const group of statementGroups(rows, Math.ceil(MAX_PARAMETERS / columns.length))) {
    const values = placeholders(
      group.length,
      columns.map(() => ""),
    );
    const statement = `INSERT INTO ${into} OVERRIDING SYSTEM VALUE VALUES ${values}${replace ? onConflict(names, key) : ""}`;
    const parameters = group.flatMap(({ start }) => toParameters(buffer.out.bytes, start + 2, columns));

    const { rowCount } = await session.run(statement, parameters);
    // A row that has only its key leaves an equal row as it is, and the server does not count that.
    stored += replace && names.length === key.length ? group.length : (rowCount ?? 0);
  }
  return stored;
}

/** Makes an inserted row replace the given columns of the row that has its key. */
export function onConflict(columns: readonly string[], key: readonly string[]): string {
  const others = columns.filter((name) => !key.includes(name)).map(quoteName);
  const action =
    others.length === 0
      ? "NOTHING"
      : `UPDATE SET ${others.map((name) => `${name} = excluded.${name}`).join(", ")}`;
  return ` ON CONFLICT (${quoteNames(key)}) DO ${action}`;
}

/** `($1, $2), ($3, $4)`, with each column's suffix after its parameter. */
export function placeholders(rows: number, suffixes: readonly string[]): string {
  const row = (_: unknown, index: number) =>
    `(${suffixes.map((suffix, at) => `$${index * suffixes.length + at + 1}${suffix}`).join(", ")})`;
  return Array.from({ length: rows }, row).join(", ");
}

/** One statement may not touch a row twice, so a repeated id starts a new one. The later row then wins. */
function statementGroups(rows: readonly BufferedRow[], most: number): BufferedRow[][] {
  const groups: BufferedRow[][] = [];
  let ids = new Set<string | undefined>();

  for (const row of rows) {
    const group = groups.at(-1);
    if (!group || group.length === most || (row.id !== undefined && ids.has(row.id))) {
      groups.push([row]);
      ids = new Set();
    } else {
      group.push(row);
    }
    ids.add(row.id);
  }
  return groups;
}
