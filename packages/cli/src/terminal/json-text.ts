import { stringifyJson, type Value } from "@vecferry/core";

/** A row or a report on one line, with every number exact. */
export function jsonText(value: unknown): string {
  return stringifyJson(value as Value, { nonFinite: true });
}
