import { isValueError } from "@vecferry/core";
import { type DataType, Field } from "apache-arrow";
import type { Column } from "../types/column.ts";
import { holdsNull, nullError } from "../types/conform-value.ts";
import { withChildren } from "../types/nested-fields.ts";
import type { TypeOptions } from "../types/scalar.ts";

/** Leads from the slots of a column, however deeply nested, back to the rows of its batch. */
export interface Slots {
  /** True for a slot under a null, whose content means nothing. Undefined when there is none. */
  isVoid?: (index: number) => boolean;
  reject(index: number, error: unknown): void;
  mark(index: number, path: (string | number)[]): void;
}

/** The field in which an insert sends a column. */
export function wireField({ name, field, scalar, nullable, children }: Column): Field {
  const type: DataType = scalar
    ? (scalar.wire?.type ?? scalar.type)
    : withChildren(field.type, children.map(wireField));
  return new Field(name, type, nullable);
}

/** Marks or rejects a null slot where the column cannot hold one. The caller then stores null or a blank. */
export function noteNull(column: Column, options: TypeOptions, slots: Slots, index: number): void {
  if (slots.isVoid?.(index)) return;
  if (column.markable) slots.mark(index, []);
  else if (holdsNull(column)) return;
  else if (options.null_as_default) options.onChange?.("null_replaced");
  else slots.reject(index, nullError(column));
}

/** The value of a slot, or `fallback` once its row is rejected. */
export function attempt<T>(slots: Slots, index: number, read: (index: number) => T, fallback: T): T {
  try {
    return read(index);
  } catch (error) {
    if (!isValueError(error)) throw error;
    slots.reject(index, error);
    return fallback;
  }
}
