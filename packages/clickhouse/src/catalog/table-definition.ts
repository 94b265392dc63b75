// Takes apart the CREATE statement that the server prints for a table, so that one part of it can be changed.
import { namesIn, quoteText, splitOutside, unquote } from "../sql-text.ts";

export const KEY_CLAUSES = ["PARTITION BY", "PRIMARY KEY", "ORDER BY", "SAMPLE BY", "TTL"] as const;

export type KeyClause = (typeof KEY_CLAUSES)[number];

export interface Engine {
  name: string;
  /** As SQL. Those of a Replicated engine start with its path and its replica's name, if it has those. */
  args: string[];
}

/** Every value is SQL. */
export interface TableDefinition {
  /** The columns, indexes, projections and constraints. */
  elements: string[];
  engine: Engine;
  clauses: Partial<Record<KeyClause, string>>;
  settings: Record<string, string>;
}

export function parseEngine(sql: string): Engine {
  const [, name = sql, args = ""] = /^\s*(\w+)\s*(?:\((.*)\))?\s*$/s.exec(sql) ?? [];
  return { name, args: args.trim() ? splitOutside(args, ",") : [] };
}

export function parseDefinition(createQuery: string, engineFull: string): TableDefinition {
  const list = splitOutside(createQuery, " ").find((word) => word.startsWith("("));
  const [engine = "", ...words] = splitOutside(engineFull, " ");

  const found: Record<string, string[]> = {};
  let current: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const keyword = [...KEY_CLAUSES, "SETTINGS"].find(
      (each) => each === words[at] || each === `${words[at]} ${words[at + 1]}`,
    );
    if (keyword === undefined) {
      current.push(words[at] as string);
      continue;
    }
    current = [];
    found[keyword] = current;
    if (keyword.includes(" ")) at++;
  }

  const { SETTINGS: settings, ...clauses } = Object.fromEntries(
    Object.entries(found).map(([keyword, own]) => [keyword, own.join(" ")]),
  );
  const pairs = settings ? splitOutside(settings, ",").map((pair) => pair.split(/ = (.*)/s, 2)) : [];
  return {
    elements: list ? splitOutside(list.slice(1, -1), ",") : [],
    engine: parseEngine(engine),
    clauses,
    settings: Object.fromEntries(pairs),
  };
}

/** What follows the table's name in CREATE TABLE. */
export function definitionSql(
  { elements, engine, clauses, settings }: TableDefinition,
  comment = "",
): string {
  const pairs = Object.entries(settings).map(([name, value]) => `${name} = ${value}`);
  const args = engine.args.length > 0 ? `(${engine.args.join(", ")})` : "";

  return [
    `(${elements.join(", ")}) ENGINE = ${engine.name}${args}`,
    ...KEY_CLAUSES.map((keyword) => clauses[keyword] && `${keyword} ${clauses[keyword]}`),
    pairs.length > 0 && `SETTINGS ${pairs.join(", ")}`,
    comment && `COMMENT ${quoteText(comment)}`,
  ]
    .filter(Boolean)
    .join("\n");
}

/** The name of the column that an element defines. It is undefined for an index, a projection or a constraint. */
export function columnNameOf(element: string): string | undefined {
  return element.startsWith("`") ? unquote(splitOutside(element, " ")[0] as string) : undefined;
}

/** The expressions of a key, which may be given with or without parentheses. */
export function keyParts(key = ""): string[] {
  const isWrapped = /^(tuple)?\(/.test(key) && key.endsWith(")") && splitOutside(key, " ").length === 1;
  const list = isWrapped ? key.slice(key.indexOf("(") + 1, -1) : key;
  return splitOutside(list, ",")
    .map((part) => part.replace(/ (ASC|DESC)$/, ""))
    .filter(Boolean);
}

/** The column that an expression consists of, if it is nothing else. */
export function plainColumn(expression: string): string | undefined {
  return /^([a-z_]\w*|`(?:\\.|[^`\\])*`)$/i.test(expression) ? unquote(expression) : undefined;
}

/** Whether rows that are equal in `key` are equal in `expression`, as far as its text shows. */
export function dependsOnlyOn(expression: string, key: string): boolean {
  const parts = keyParts(key);
  const columns = parts.map(plainColumn);

  return keyParts(expression).every((part) => {
    const names = namesIn(part);
    return parts.includes(part) || (names.length > 0 && names.every((name) => columns.includes(name)));
  });
}
