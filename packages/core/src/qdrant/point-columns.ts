/** The columns of the point shape. */
export const POINT_COLUMNS: readonly string[] = ["id", "vector", "payload", "shard_key"];

const PREFIX = "payload.";

function isReserved(name: string): boolean {
  return name.startsWith(PREFIX) ? isReserved(name.slice(PREFIX.length)) : POINT_COLUMNS.includes(name);
}

/** The column for a payload key that stands beside `id` and `vector`: the key `id` is the column `payload.id`. */
export function payloadColumn(key: string): string {
  return isReserved(key) ? PREFIX + key : key;
}

/** The inverse of `payloadColumn`. */
export function payloadKey(column: string): string {
  return column.startsWith(PREFIX) && isReserved(column) ? column.slice(PREFIX.length) : column;
}
