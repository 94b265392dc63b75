export interface TableName {
  database: string;
  table: string;
}

function quote(text: string, mark: string): string {
  const escaped = text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`).replaceAll("\0", "\\0");
  return mark + escaped + mark;
}

export function quoteName(name: string): string {
  return quote(name, "`");
}

export function quoteText(text: string): string {
  return quote(text, "'");
}

export function quoteTable({ database, table }: TableName): string {
  return `${quoteName(database)}.${quoteName(table)}`;
}

const ESCAPES: Record<string, string> = { 0: "\0", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/** The text of a quoted name or string as the server prints it; any other text as it is. */
export function unquote(text: string): string {
  if (!/^['`"]/.test(text)) return text;
  return text.slice(1, -1).replace(/\\(.)/gs, (_, char: string) => ESCAPES[char] ?? char);
}

/** Cuts SQL at each `separator` that is outside quotes, parentheses and brackets. */
export function splitOutside(sql: string, separator: string): string[] {
  const parts = [""];
  let depth = 0;

  for (const [token] of sql.matchAll(/(['`"])(?:\\.|(?!\1)[^\\])*\1|./gs)) {
    if (token === "(" || token === "[") depth++;
    if (token === ")" || token === "]") depth--;
    if (token === separator && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

/** The names in an SQL expression, other than those of functions. */
export function namesIn(sql: string): string[] {
  const tokens = [...sql.matchAll(/(['`"])(?:\\.|(?!\1)[^\\])*\1|\w+\(?/gs)].map(([token]) => token);
  return tokens.filter((token) => !/^['\d]|\($/.test(token)).map(unquote);
}

/** A user's query as a table. The line break ends a comment on its last line. */
export function subquery(query: string): string {
  return `(${query.replace(/;\s*(--[^\n']*)?$/, "").trimEnd()}\n)`;
}
