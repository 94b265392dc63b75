import { getKey, isRecord, type Row, stringifyJson, type Value, WholeFloat } from "@vecferry/core";

/** A row's id if it has one, else its content, in a form that key order, nulls and `1.0` do not change. */
export function rowKey(row: Row): string {
  const id = getKey(row, "id");
  return typeof id === "string" ? id : canonical(id ?? row);
}

function canonical(value: Value): string {
  if (value instanceof WholeFloat) return String(value.value);
  if (Array.isArray(value) || value instanceof Float64Array)
    return `[${Array.from<Value, string>(value, canonical)}]`;
  if (!isRecord(value)) return stringifyJson(value, { nonFinite: true });

  const keys = Object.keys(value).filter((key) => value[key] !== null);
  return `{${keys.sort().map((key) => `${JSON.stringify(key)}:${canonical(value[key] as Value)}`)}}`;
}
