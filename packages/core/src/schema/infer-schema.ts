import * as arrow from "apache-arrow";
import { Field, Schema } from "apache-arrow";
import { LIMITS } from "../limits.ts";
import { memberOf } from "../values/plain-value.ts";
import { isList } from "../values/to-json.ts";
import { isRecord, WholeFloat } from "../values/value.ts";
import { listOf } from "./arrow-types.ts";
import { checkSchema, tooManyColumns } from "./check-schema.ts";
import { absentWhenNull, textField } from "./field-kind.ts";

type Kind =
  "boolean" | "integer" | "float32" | "float" | "text" | "bytes" | "date" | "list" | "record" | "other";

/** Deeper values become JSON text: other Arrow and Parquet readers refuse very deep schemas. */
const MAX_TYPED_DEPTH = 24;
/** A nested object with more keys than this is a dictionary, not a record, and becomes JSON text. */
const MAX_NESTED_KEYS = 1000;

/** All that was seen at one place in the rows. */
class Seen {
  readonly kinds = new Set<Kind>();
  readonly members = new Map<string, Seen>();
  items: Seen | undefined;
  count = 0;
  nulls = 0;
  min: number | bigint = 0;
  max: number | bigint = 0;
}

/** @internal */
export interface SchemaInferrer {
  add(row: object): void;
  /** A schema that holds every row added so far exactly. */
  schema(): Schema;
}

/**
 * Infers a schema over any number of rows. Keys whose types conflict become JSON text.
 * @internal
 */
export function createSchemaInferrer(): SchemaInferrer {
  const root = new Seen();

  return {
    add(row) {
      // It has no columns; the batch builder rejects it, with its number.
      if (!isRecord(row)) return;

      root.count++;
      observeMembers(root, row, 0);
      if (root.members.size > LIMITS.columns) throw tooManyColumns();
    },
    schema: () => checkSchema(new Schema(memberFields(root))),
  };
}

export function inferSchema(rows: Iterable<object>): Schema {
  const inferrer = createSchemaInferrer();
  for (const row of rows) inferrer.add(row);
  return inferrer.schema();
}

function kindOf(value: unknown): Kind {
  if (typeof value === "string") return "text";
  if (typeof value === "number")
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? "integer" : "float";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "bigint") return "integer";
  if (value instanceof WholeFloat) return "float";
  if (value instanceof Uint8Array) return "bytes";
  if (value instanceof Date) return "date";
  if (isList(value)) return "list";
  return isRecord(value) && typeof value.toJSON !== "function" ? "record" : "other";
}

function observe(seen: Seen, value: unknown, depth: number): void {
  seen.count++;
  if (value === null || value === undefined) {
    seen.nulls++;
    return;
  }

  const kind = kindOf(value);
  const tooLarge = depth > MAX_TYPED_DEPTH || seen.members.size > MAX_NESTED_KEYS;
  seen.kinds.add(tooLarge ? "other" : kind);
  if (seen.kinds.has("other")) return;

  if (kind === "integer") {
    const whole = value as number | bigint;
    if (whole < seen.min) seen.min = whole;
    if (whole > seen.max) seen.max = whole;
  } else if (kind === "record") {
    observeMembers(seen, value as object, depth);
  } else if (kind === "list") {
    seen.items ??= new Seen();
    observeItems(seen.items, value as ArrayLike<unknown>, depth + 1);
  }
}

function observeItems(items: Seen, list: ArrayLike<unknown>, depth: number): void {
  if (list instanceof Float32Array || list instanceof Float64Array) {
    items.kinds.add(list instanceof Float32Array ? "float32" : "float");
    return;
  }
  for (let index = 0; index < list.length; index++) observe(items, memberOf(list, index), depth);
}

function observeMembers(seen: Seen, record: object, depth: number): void {
  for (const key of Object.keys(record)) {
    const value = memberOf(record, key);
    if (value === undefined) continue;

    const member = seen.members.get(key) ?? new Seen();
    seen.members.set(key, member);
    observe(member, value, depth + 1);
  }
}

function memberFields(record: Seen): Field[] {
  return [...record.members].map(([name, member]) => {
    const field = toField(name, member);
    const sometimesAbsent = member.count < record.count - record.nulls;
    return sometimesAbsent && member.nulls === 0 ? absentWhenNull(field) : field;
  });
}

function toField(name: string, seen: Seen): Field {
  const type = toType(seen);
  return typeof type === "string" ? textField(name, type) : new Field(name, type, true);
}

function toType(seen: Seen): arrow.DataType | "json" | "integer" {
  const [kind, ...others] = seen.kinds;
  if (others.length > 0) {
    const numeric = [...seen.kinds].every((each) => each === "integer" || each.startsWith("float"));
    const fits = seen.min >= Number.MIN_SAFE_INTEGER && seen.max <= Number.MAX_SAFE_INTEGER;
    return numeric && fits ? new arrow.Float64() : "json";
  }

  switch (kind) {
    case "boolean":
      return new arrow.Bool();
    case "integer":
      if (seen.min >= -(2n ** 63n) && seen.max < 2n ** 63n) return new arrow.Int64();
      return seen.min >= 0 && seen.max < 2n ** 64n ? new arrow.Uint64() : "integer";
    case "float32":
      return new arrow.Float32();
    case "float":
      return new arrow.Float64();
    case "text":
      return new arrow.Utf8();
    case "bytes":
      return new arrow.Binary();
    case "date":
      return new arrow.Timestamp(arrow.TimeUnit.MICROSECOND, "UTC");
    case "list":
      return listOf(toField("item", seen.items ?? new Seen()));
    case "record":
      // Parquet cannot store a struct without fields.
      return seen.members.size > 0 && seen.members.size <= MAX_NESTED_KEYS
        ? new arrow.Struct(memberFields(seen))
        : "json";
    case "other":
      return "json";
    default:
      return new arrow.Null();
  }
}
