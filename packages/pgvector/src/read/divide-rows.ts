import { optionError } from "@vecferry/core/connector";
import type { Table } from "../catalog/describe-table.ts";
import type { Session } from "../connection/session.ts";
import { quoteName, quoteNames, quoteText } from "../sql-text.ts";
import type { Relation } from "./relation.ts";

const BYTES_PER_SPLIT = 128 * 1024 * 1024;
const MOST_SPLITS_BY_DEFAULT = 4;
const SAMPLE_PAGES_PER_SPLIT = 100;

/** For each split, the conditions that bound its share. The first and last have no outer bound, so none is missed. */
export async function divideRows(
  session: Session,
  relation: Relation,
  partitions: number | undefined,
): Promise<string[][]> {
  const { table, key } = relation;
  if (!table?.isStored) {
    if ((partitions ?? 1) === 1) return [[]];
    throw optionError('Option "partitions" needs a table. A view or a query is read as one split.');
  }

  // A row keeps its key, but an update moves it to another page. So pages are used only if the user asks for splits.
  const bySize =
    key.length > 0 ? Math.min(Math.ceil(table.bytes / BYTES_PER_SPLIT), MOST_SPLITS_BY_DEFAULT) : 1;
  const count = partitions ?? bySize;
  if (count <= 1) return [[]];

  const subject = key.length > 0 ? `(${quoteNames(key.map(({ name }) => name))})` : "ctid";
  const bounds = key.length > 0 ? await keyBounds(session, relation, table, count) : pageBounds(table, count);
  return [undefined, ...bounds].map((lower, at) => [
    ...(lower === undefined ? [] : [`${subject} >= ${lower}`]),
    ...(at === bounds.length ? [] : [`${subject} < ${bounds[at]}`]),
  ]);
}

/** A key's values as SQL. They are literals without a type, which take the types of the key's columns. */
export function keyLiteral(texts: readonly string[]): string {
  return `(${texts.map(quoteText).join(", ")})`;
}

/** The keys at which a sample of the table divides into equal parts. */
async function keyBounds(
  session: Session,
  { from, key }: Relation,
  table: Table,
  count: number,
): Promise<string[]> {
  const columns = quoteNames(key.map(({ name }) => name));
  const texts = key.map(({ name }) => `${quoteName(name)}::text`).join(", ");
  const percent = Math.min(100, (100 * SAMPLE_PAGES_PER_SPLIT * count) / Math.max(table.pages, 1));

  const firsts = await session.rows<{ part: number; key: string[] }>(
    `SELECT DISTINCT ON (part) part, key FROM (
      SELECT ntile(${count}) OVER by_key AS part, row_number() OVER by_key AS position, ARRAY[${texts}] AS key
      FROM ${from} TABLESAMPLE SYSTEM (${percent}) REPEATABLE (0) WINDOW by_key AS (ORDER BY ${columns})
    ) sample ORDER BY part, position`,
  );
  return firsts.filter(({ part }) => part > 1).map((first) => keyLiteral(first.key));
}

function pageBounds({ pages, files }: Table, count: number): string[] {
  // Each partition numbers its pages from 0.
  const pagesPerFile = pages / Math.max(files.length - 1, 1);
  const starts = Array.from({ length: count }, (_, at) => Math.floor((pagesPerFile * at) / count));
  return [...new Set(starts)].slice(1).map((page) => `'(${page},0)'`);
}
