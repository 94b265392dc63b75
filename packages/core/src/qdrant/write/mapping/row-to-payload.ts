import type { NoticeReport } from "../../../contract/notice.ts";
import { parseJson } from "../../../values/parse-json.ts";
import { memberOf } from "../../../values/plain-value.ts";
import { isList, toJson } from "../../../values/to-json.ts";
import { getKey, isRecord, type Json, type JsonObject, type Row, setKey } from "../../../values/value.ts";
import {
  describeValue,
  inColumn,
  isValueError,
  valueError,
  wellFormed,
} from "../../../values/value-error.ts";
import { payloadKey } from "../../point-columns.ts";
import { writeNotices } from "../notices.ts";
import type { FieldPath } from "./field-path.ts";
import { inField } from "./in-field.ts";
import { ANSWER_COLUMNS, type Mapping } from "./mapping.ts";
import type { MappingOptions } from "./mapping-options.ts";
import { columnConformers } from "./typed-rows.ts";

/** Over gRPC Qdrant takes no more, and a far deeper payload written over HTTP keeps it from restarting. */
export const MAX_PAYLOAD_DEPTH = 32;

const NAN_REPLACED = writeNotices.nan_replaced("NaN in the payload was stored as null, as nan_as_null asks.");
const ANSWER_DROPPED = writeNotices.answer_columns_dropped(
  "The order_value, version, score or prefetch that a Qdrant client adds to a point was left out of the payload.",
);

type Changes = NoticeReport[] | undefined;

export function createRowToPayload(
  mapping: Mapping,
  options: MappingOptions,
): (row: Row, changes: Changes) => JsonObject {
  const { spread, payload: listed, pointShape, extracted } = mapping;
  const conformers = columnConformers(options.schema, options);
  const hashedId = mapping.idMode === "hash" && mapping.id.length === 1 ? mapping.id[0] : undefined;

  function toValue(value: unknown, changes: Changes): Json {
    try {
      return toJson(value, MAX_PAYLOAD_DEPTH);
    } catch (error) {
      if (!isValueError(error) || !error.message.startsWith("NaN ")) throw error;
      if (options.nan_as_null)
        return toJson(replaceNaN(value, MAX_PAYLOAD_DEPTH, changes), MAX_PAYLOAD_DEPTH);
      throw valueError("NaN has no JSON form; set nan_as_null to store null in its place", error.column);
    }
  }

  function addKey(payload: JsonObject, key: string, value: unknown, changes: Changes): void {
    if (value === undefined) return;
    if (Object.hasOwn(payload, key)) {
      const holder = spread ? `"${spread.name}"` : "the payload";
      throw valueError(`${holder} has a key of this name too; rename one, or choose with payload_fields`);
    }
    setKey(payload, wellFormed(key), toValue(value, changes));
  }

  function conform(column: string, value: unknown): unknown {
    const conformer = conformers.size > 0 && conformers.get(column);
    return conformer ? conformer(value) : value;
  }

  /** The row without the nested values that other parts of the point have taken. */
  function remainder(row: Row, except?: FieldPath): Row {
    return extracted.reduce((rest, field) => (field === except ? rest : field.removeFrom(rest)), row);
  }

  function addSpread(payload: JsonObject, row: Row, field: FieldPath, changes: Changes): void {
    const keys = toRecord(conform(field.name, field.read(remainder(row, field))));
    for (const key of Object.keys(keys)) {
      try {
        addKey(payload, key, memberOf(keys, key), changes);
      } catch (error) {
        throw inColumn(error, key);
      }
    }
  }

  function addColumns(payload: JsonObject, row: Row, changes: Changes): void {
    const dumped = pointShape && isDumpedPoint(row);

    for (const column of Object.keys(row)) {
      if (mapping.isTaken(column) || (dumped && ANSWER_COLUMNS.includes(column))) continue;
      try {
        addKey(
          payload,
          pointShape ? payloadKey(column) : column,
          conform(column, memberOf(row, column)),
          changes,
        );
      } catch (error) {
        throw inColumn(error, column);
      }
    }
    if (dumped && ANSWER_COLUMNS.some((column) => (row[column] ?? null) !== null))
      changes?.push(ANSWER_DROPPED);
  }

  function addListed(payload: JsonObject, row: Row, field: FieldPath, changes: Changes): void {
    // A nested value is stored under the last name of its path, unless the row has a column of the whole name.
    const key = Object.hasOwn(row, field.name) ? field.name : (field.steps.at(-1) as string);
    const value = field.read(remainder(row)) ?? field.read(row);
    addKey(payload, pointShape ? payloadKey(key) : key, conform(field.name, value), changes);
  }

  /** A hash cannot be undone, so the key stays in the payload. A nested one stays where it is. */
  function keepHashedKey(payload: JsonObject, row: Row, field: FieldPath): void {
    const key = field.read(row);
    const staysInPlace = !Object.hasOwn(row, field.name) && (!listed || field.column === spread?.name);
    if (typeof key === "string" && !staysInPlace && getKey(payload, field.name) !== key)
      addKey(payload, field.name, key, undefined);
  }

  return (row, changes) => {
    const payload: JsonObject = {};

    if (spread) inField(spread.name, () => addSpread(payload, row, spread, changes));
    if (listed)
      for (const field of listed) inField(field.name, () => addListed(payload, row, field, changes));
    else addColumns(payload, extracted.length > 0 ? remainder(row) : row, changes);
    if (hashedId) inField(hashedId.name, () => keepHashedKey(payload, row, hashedId));
    return payload;
  };
}

/** A shop's own `order_value` column is data. The Python client's is null, or stands beside a `shard_key`. */
function isDumpedPoint(row: Row): boolean {
  if (row.order_value === undefined || !Object.hasOwn(row, "payload")) return false;
  return row.order_value === null || Object.hasOwn(row, "shard_key");
}

/** What lies deeper than `levels` is left as it is, for `toJson` to refuse. */
function replaceNaN(value: unknown, levels: number, changes: Changes): unknown {
  if (Number.isNaN(value)) {
    changes?.push(NAN_REPLACED);
    return null;
  }
  if (levels === 0 || value instanceof Uint8Array) return value;

  const replaced = (member: unknown) => replaceNaN(member, levels - 1, changes);
  if (value instanceof Map) return new Map([...value].map(([key, member]) => [key, replaced(member)]));
  if (isList(value)) return Array.from(value, (_, at) => replaced(memberOf(value, at)));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.keys(value).map((key) => [key, replaced(memberOf(value, key))]));
}

function toRecord(value: unknown): object {
  if (value === null || value === undefined) return {};
  if (value instanceof Map) return toJson(value) as JsonObject;
  if (isRecord(value)) return value;

  let parsed: unknown;
  try {
    parsed = typeof value === "string" ? parseJson(value) : value;
  } catch (error) {
    throw notAnObject(value, ` (${(error as Error).message})`);
  }
  if (parsed === null || isRecord(parsed)) return parsed ?? {};
  throw notAnObject(value);
}

function notAnObject(value: unknown, detail = ""): Error {
  const remedy = "if it is an ordinary column, set point_shape false and name id_field and vector_field";
  return valueError(
    `the payload must be an object or its JSON text, not ${describeValue(value)}${detail}; ${remedy}`,
  );
}
