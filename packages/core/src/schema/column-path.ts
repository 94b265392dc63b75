import { DataType, type Field, type Schema } from "apache-arrow";
import type { ColumnPath } from "../filters/filter.ts";
import { suggestion } from "../options/suggestion.ts";
import { VecferryError } from "../vecferry-error.ts";
import { childFields, hasRest } from "./field-kind.ts";

const SEGMENT = /(?:`((?:[^`]|``)*)`|([^.]+))(?:\.(?!$)|$)/y;

/**
 * The names along a path. Dots separate them, unless a name is in backticks or `schema` has a column that is
 * spelt like the whole path.
 */
export function resolvePath(path: ColumnPath, schema?: Schema): readonly string[] {
  if (typeof path !== "string") return path;
  if (schema?.fields.some((field) => field.name === path)) return [path];

  const names: string[] = [];
  SEGMENT.lastIndex = 0;
  do {
    const match = SEGMENT.exec(path);
    if (!match) return [path];
    names.push(match[1]?.replaceAll("``", "`") ?? (match[2] as string));
  } while (SEGMENT.lastIndex < path.length);
  return names;
}

/** The field at a path through structs; undefined if there is none, as inside a JSON column. */
export function fieldAt(schema: Schema, path: readonly string[]): Field | undefined {
  let fields: readonly Field[] = schema.fields;
  let field: Field | undefined;

  for (const name of path) {
    field = fields.find((each) => each.name === name);
    fields = field && DataType.isStruct(field.type) ? childFields(field.type) : [];
  }
  return field;
}

/**
 * Refuses a column that no row can have.
 * @internal
 */
export function requireColumn(schema: Schema, name: string): void {
  const names = schema.fields.map((field) => field.name);
  if (names.includes(name) || hasRest(schema)) return;

  const known = names.length > 30 ? `${names.slice(0, 30).join(", ")}, …` : names.join(", ");
  const nested = names.includes("payload") ? ` A key of the payload is written payload.${name}.` : "";
  const message = `There is no column "${name}".${suggestion(name, names)} The columns are: ${known}.${nested}`;
  throw new VecferryError("invalid_option", message, { column: name });
}
