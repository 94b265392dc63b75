import { DataType, type Field, Precision, type Schema } from "apache-arrow";
import type { NoticeHandler, NoticeReport } from "../contract/notice.ts";
import { isBinaryType, isListType } from "../schema/arrow-types.ts";
import { childFields, entryFields, fieldKind, itemField } from "../schema/field-kind.ts";
import { fromFloat16, toFloat16 } from "../values/float16.ts";
import { isList } from "../values/to-json.ts";
import { getKey, isRecord } from "../values/value.ts";
import { losesDigitsInFloat32 } from "../vectors/float32-rounding.ts";
import { arrowNotices } from "./notices.ts";

/** Gives the notice for a value that its column stores in another form. */
type Check = (value: unknown) => NoticeReport | undefined;

/**
 * A batch builder rounds floats to their column's width, and reads text as an integer or as bytes where the column
 * is one. This reports each row to which that happened. Text counts only if the schema is a guess, since a user who
 * names a type asks for the conversion.
 * @internal
 */
export function conversionCheck(
  schema: Schema,
  { isGuess, onNotice }: { isGuess: boolean; onNotice: NoticeHandler },
): (row: object) => void {
  const checks = memberChecks(schema.fields, "", isGuess);

  return (row) => {
    for (const { name, check } of checks) {
      const report = check(getKey(row as Record<string, unknown>, name));
      if (report) onNotice(report);
    }
  };
}

function memberChecks(fields: readonly Field[], prefix: string, isGuess: boolean) {
  return fields.flatMap((field) => {
    const check = fieldCheck(field, prefix + field.name, isGuess);
    return check ? [{ name: field.name, check }] : [];
  });
}

function fieldCheck(field: Field, column: string, isGuess: boolean): Check | undefined {
  const type: DataType = field.type;
  const remedy = 'Give its type in the option "schema".';

  if (DataType.isFloat(type) && type.precision !== Precision.DOUBLE) {
    const half = type.precision === Precision.HALF;
    const loses = half ? losesDigitsInFloat16 : losesDigitsInFloat32;
    const report = arrowNotices.floats_rounded(
      `Numbers in "${column}" were rounded to float${half ? 16 : 32}.`,
    );
    return (value) => (typeof value === "number" && loses(value) ? report : undefined);
  }

  if (DataType.isInt(type) || fieldKind(field) === "integer" || (isBinaryType(type) && !fieldKind(field))) {
    const kind = isBinaryType(type) ? "bytes" : "integers";
    const report = arrowNotices.text_converted(
      `The first rows have ${kind} in "${column}", so later text was read as ${kind}. ${remedy}`,
    );
    return isGuess ? (value) => (typeof value === "string" ? report : undefined) : undefined;
  }

  if (DataType.isStruct(type)) {
    const checks = memberChecks(childFields(type), `${column}.`, isGuess);
    if (checks.length === 0) return undefined;
    return (value) =>
      isRecord(value) ? firstReport(checks, ({ name, check }) => check(getKey(value, name))) : undefined;
  }

  if (DataType.isMap(type)) {
    const check = fieldCheck(entryFields(type)[1], column, isGuess);
    const valuesOf = (map: unknown) => (map instanceof Map ? [...map.values()] : Object.values(map ?? {}));
    return check && ((value) => firstReport(valuesOf(value), check));
  }

  return isListType(type) ? listCheck(itemField(type), column, isGuess) : undefined;
}

function listCheck(item: Field, column: string, isGuess: boolean): Check | undefined {
  const check = fieldCheck(item, column, isGuess);
  const keepsFloat32 = !DataType.isFloat(item.type) || item.type.precision !== Precision.HALF;
  if (!check) return undefined;

  return (value) => {
    if (!isList(value) || (keepsFloat32 && value instanceof Float32Array)) return undefined;
    return firstReport(value, check);
  };
}

function firstReport<T>(items: ArrayLike<T>, check: (item: T) => NoticeReport | undefined) {
  for (let index = 0; index < items.length; index++) {
    const report = check(items[index] as T);
    if (report) return report;
  }
  return undefined;
}

function losesDigitsInFloat16(value: number): boolean {
  return Number.isFinite(value) && fromFloat16(toFloat16(value)) !== value;
}
