import { DataType, type Field, type Schema } from "apache-arrow";
import { suggestion } from "../../../options/suggestion.ts";
import { requireColumn } from "../../../schema/column-path.ts";
import { childFields } from "../../../schema/field-kind.ts";
import { VecferryError } from "../../../vecferry-error.ts";
import type { FieldPath } from "./field-path.ts";
import { type Mapping, mappedFields } from "./mapping.ts";

/** Refuses a mapping that names what no row of the schema can have. */
export function checkColumns(mapping: Mapping, schema: Schema): void {
  for (const path of mappedFields(mapping)) {
    const { dimensions } = mapping.vectors.find(({ field }) => field === path) ?? {};
    if (schema.fields.some(({ name }) => dimensions?.has(name))) continue;

    const column = schema.fields.find(({ name }) => name === path.column);
    if (column) checkMembers(path, column);
    else requireColumn(schema, path.name);
  }
}

/** Only a struct says which keys it has. What lies in a list, a map or JSON text shows in the rows. */
function checkMembers({ name, steps }: FieldPath, column: Field): void {
  let field = column;

  for (const step of steps.slice(1)) {
    if (!DataType.isStruct(field.type)) return;

    const members = childFields(field.type);
    const member = members.find((each) => each.name === step);
    if (!member) {
      const hint = suggestion(
        step,
        members.map((each) => each.name),
      );
      const message = `There is no column "${name}": "${field.name}" has no key "${step}".${hint}`;
      throw new VecferryError("invalid_option", message, { column: name });
    }
    field = member;
  }
}
