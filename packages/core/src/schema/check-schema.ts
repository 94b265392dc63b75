import type { Field, Schema } from "apache-arrow";
import { LIMITS } from "../limits.ts";
import { VecferryError } from "../vecferry-error.ts";
import { childFields } from "./field-kind.ts";

export function tooManyColumns(): VecferryError {
  const remedy = "select fewer, or keep the varying keys together in one JSON column";
  return new VecferryError("limit_exceeded", `There are more than ${LIMITS.columns} columns; ${remedy}.`);
}

export function tooDeep(): VecferryError {
  return new VecferryError("limit_exceeded", `The schema is nested deeper than ${LIMITS.depth} levels.`);
}

/**
 * Refuses a schema past the limits, or one in which a row could not tell two columns apart.
 * @internal
 */
export function checkSchema(schema: Schema): Schema {
  let columns = 0;

  const visit = (fields: readonly Field[], depth: number) => {
    columns += fields.length;
    if (columns > LIMITS.columns) throw tooManyColumns();
    if (depth > LIMITS.depth) throw tooDeep();

    for (const { type } of fields) visit(childFields(type), depth + 1);
  };

  visit(schema.fields, 0);
  refuseRepeatedNames(schema.fields);
  return schema;
}

/** A row holds one value under a name, so it would lose the other column, at any depth. */
export function refuseRepeatedNames(fields: readonly Field[]): void {
  const names = new Set<string>();
  for (const { name, type } of fields) {
    if (names.has(name))
      throw new VecferryError("invalid_schema", `Two columns are named "${name}"; rename one.`, {
        column: name,
      });
    names.add(name);
    refuseRepeatedNames(childFields(type));
  }
}
