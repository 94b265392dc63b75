import { Schema } from "apache-arrow";
import { toSparkSchema } from "../schema/spark-schema.ts";
import { toPlain } from "../values/plain-value.ts";
import { stringifyJson } from "../values/stringify-json.ts";
import { toJson } from "../values/to-json.ts";
import type { PlainJson, Value } from "../values/value.ts";

/** Checked options as plain JSON, which the same connector takes again. Callbacks and signals are left out. */
export function plainConfig(options: Record<string, unknown>): Record<string, PlainJson> {
  const kept = Object.entries(options).filter(
    ([, value]) => value !== undefined && typeof value !== "function" && !(value instanceof AbortSignal),
  );
  return Object.fromEntries(kept.map(([name, value]) => [name, plainOption(value)]));
}

function plainOption(value: unknown): PlainJson {
  if (value instanceof URL) return value.href.replace(/\/+$/, "");
  if (Schema.isSchema(value)) return toSparkSchema(value) as unknown as PlainJson;

  // Plain JSON has no bigint, and every option takes its text as well.
  const json = toJson(value);
  return hasBigint(json) ? stringifyJson(json) : (toPlain(json) as PlainJson);
}

function hasBigint(value: Value): boolean {
  return (
    typeof value === "bigint" ||
    (typeof value === "object" && value !== null && Object.values(value).some(hasBigint))
  );
}
