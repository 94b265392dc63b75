import { optionError } from "@vecferry/core/connector";

/** A table's name. Without a schema, the session's `search_path` decides. */
export type TableName = { schema?: string; name: string };
export type QualifiedName = { schema: string; name: string };

/** PostgreSQL cuts longer names without an error. */
const MAX_NAME_BYTES = 63;

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteNames(names: readonly string[]): string {
  return names.map(quoteName).join(", ");
}

export function quoteTable({ schema, name }: TableName): string {
  return schema === undefined ? quoteName(name) : `${quoteName(schema)}.${quoteName(name)}`;
}

/** The E form means the same whatever `standard_conforming_strings` is set to. */
export function quoteText(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes("\\") ? `E${quoted.replaceAll("\\", "\\\\")}` : quoted;
}

/** A table's name for a message. */
export function showTable({ schema, name }: TableName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

export function fitsName(name: string): boolean {
  return name !== "" && !name.includes("\0") && Buffer.byteLength(name) <= MAX_NAME_BYTES;
}

const NAME = '("(?:[^"]|"")+"|[^."][^.]*)';
const TABLE = new RegExp(`^(?:${NAME}\\.)?${NAME}$`, "s");

/** Reads `table` or `schema.table`. Names keep their case, and one that has a dot goes in double quotes. */
export function parseTableName(text: string): TableName {
  const [schema, name] = (TABLE.exec(text)?.slice(1) ?? []).map((part?: string) =>
    part?.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : part,
  );
  if (name === undefined || !fitsName(name) || !fitsName(schema ?? name)) {
    throw optionError(
      `The table must be written as table or schema.table. Each name has at most ${MAX_NAME_BYTES} bytes, and goes in double quotes if it has a dot.`,
    );
  }
  return schema === undefined ? { name } : { schema, name };
}
