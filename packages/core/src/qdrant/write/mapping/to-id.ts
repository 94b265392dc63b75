import { createHash } from "node:crypto";
import { stringifyJson } from "../../../values/stringify-json.ts";
import { isList, toJson } from "../../../values/to-json.ts";
import { uuidFromHash, uuidFromName } from "../../../values/uuid.ts";
import { isRecord, WholeFloat } from "../../../values/value.ts";
import { describeValue, expected, inColumn, valueError, wellFormed } from "../../../values/value-error.ts";
import { asPointId, asUnsigned, type PointId, type ShardKey, unsignedFromText } from "../../point.ts";
import type { MappingOptions } from "./mapping-options.ts";

export function toId(given: unknown, mode: MappingOptions["id_mode"]): PointId {
  const value = given instanceof WholeFloat ? given.value : given;
  if (typeof value === "string" && mode === "hash") return uuidFromName(wellFormed(value));

  const id = asPointId(value);
  if (id !== undefined) return id;

  if (value === null || value === undefined) {
    throw valueError(
      `the id is ${value === null ? "null" : "missing"}; give every row one, or have ids generated with an empty id_field`,
    );
  }
  if (typeof value !== "string") {
    const hint = Number.isInteger(value) && (value as number) > 0 ? " (a bigint above 2^53)" : "";
    throw expected(`an id: a UUID, or an integer from 0 to 2^64-1${hint}`, value);
  }

  const digits = unsignedFromText(value);
  if (digits !== undefined && mode === "parse") return digits;

  const parse = digits === undefined ? "" : `, or id_mode "parse" to read it as the integer ${digits}`;
  throw valueError(
    `${describeValue(value)} is not a UUID, and Qdrant has no other text ids; set id_mode "hash" to derive a UUID from it${parse}`,
  );
}

/** The UUID of a key in several columns. Its name is the JSON list of the values, so `ab, c` differs from `a, bc`. */
export function hashColumns(parts: readonly [column: string, value: unknown][]): string {
  const values = parts.map(([column, value]) => {
    if (value === null || value === undefined)
      throw valueError(
        `this part of the id is ${value === null ? "null" : "missing"}; give every row one`,
        column,
      );
    if (isRecord(value) || (isList(value) && !(value instanceof Uint8Array)))
      throw inColumn(expected("text or a number as a part of the id", value), column);
    return toJson(value instanceof WholeFloat ? value.value : value);
  });
  return uuidFromName(stringifyJson(values));
}

/** Random, since the job's id is, and yet the same for every attempt at a row. */
export function generateId(seed: string, row: number): string {
  return uuidFromHash(createHash("sha256").update(`${seed}/${row}`).digest(), 4);
}

export function toShardKey(value: unknown): ShardKey {
  const key = typeof value === "string" ? wellFormed(value) : asUnsigned(value);
  if (key === undefined) throw expected("a shard key: text, or an integer from 0 to 2^64-1", value);
  return key;
}
