import { inColumn } from "../../../values/value-error.ts";

/** Runs `work`, and puts the field's name in front of the column that a value error names. */
export function inField<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inColumn(error, name);
  }
}
