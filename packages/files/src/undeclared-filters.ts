// A condition may test a key that the option `schema` leaves out. The consumer never sees that key, so the source
// reads it, applies the condition itself, and then narrows the rows to the schema.
import {
  childFields,
  createLeftover,
  type Filter,
  fieldKind,
  filterColumns,
  hasRest,
  type Leftover,
  resolvePath,
} from "@vecferry/core";
import { DataType, type Field, type Schema } from "apache-arrow";

/** The filters that test a key which `declared` lacks, and the top-level columns in which those keys lie. */
export function findUndeclared(
  filters: readonly Filter[],
  declared: Schema | undefined,
): { filters: Filter[]; columns: string[] } {
  if (!declared || hasRest(declared)) return { filters: [], columns: [] };

  const lacking = (filter: Filter) =>
    filterColumns([filter])
      .map((column) => resolvePath(column, declared))
      .filter((path) => !mayHold(declared.fields, path));
  const found = filters.filter((filter) => lacking(filter).length > 0);
  return { filters: found, columns: [...new Set(found.flatMap(lacking).map(([name]) => name as string))] };
}

/** Only a struct lists its keys. A map or JSON text may hold any. */
function mayHold(fields: readonly Field[], [name, ...inner]: readonly string[]): boolean {
  const field = fields.find((each) => each.name === name);
  if (!field) return fields.some((each) => fieldKind(each) === "rest");
  return inner.length === 0 || !DataType.isStruct(field.type) || mayHold(childFields(field.type), inner);
}

/** Filters batches in the `wide` schema, and keeps the keys that `declared` has. */
export function undeclaredSelection(wide: Schema, declared: Schema, filters: Filter[]): Leftover {
  const columns = declared.fields.flatMap((field) => {
    const stored = wide.fields.find(({ name }) => name === field.name);
    return declaredPaths(field, stored);
  });
  return createLeftover({ schema: wide, filters }, { columns });
}

/** The paths to a field's innermost members, as far as the stored field can have them. */
function declaredPaths(field: Field, stored: Field | undefined): string[][] {
  const isJson = stored !== undefined && fieldKind(stored) === "json";
  if (!DataType.isStruct(field.type) || !(isJson || DataType.isStruct(stored?.type))) return [[field.name]];

  const inner = childFields(field.type).flatMap((member) => {
    const storedMember = isJson ? stored : childFields(stored?.type).find(({ name }) => name === member.name);
    return storedMember ? declaredPaths(member, storedMember) : [];
  });
  return inner.length > 0 ? inner.map((path) => [field.name, ...path]) : [[field.name]];
}
