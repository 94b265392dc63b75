import { DataType } from "apache-arrow";
import { isTextType } from "../../../schema/arrow-types.ts";
import { fieldKind } from "../../../schema/field-kind.ts";
import { type Choice, flag } from "./choice.ts";
import { type MappingOptions, needsExisting } from "./mapping-options.ts";
import type { SampledColumn } from "./vector-form.ts";

const OWN_ID = /^(_?id|point_?id|uuid)$/i;
/** `doc_id` may be the row's own id, or refer to something that many rows share. */
const POSSIBLE_ID = /[_ .-](id|ID|Id|uuid)$|[a-z](Id|ID)$/;

/** Whether the name leaves no doubt that the column is the row's own id. */
export function isOwnId(name: string): boolean {
  return OWN_ID.test(name.trim());
}

export function guessId(columns: readonly SampledColumn[], { operation }: MappingOptions): Choice {
  const named = (pattern: RegExp) => columns.filter(({ name }) => pattern.test(name.trim()));
  const own = [/^id$/, OWN_ID].map(named).find((found) => found.length > 0);
  const found = own ?? named(POSSIBLE_ID).filter(hasIdType);

  const [only, ...others] = found;
  if (!only) {
    const note = "No column looks like an id, so ids are generated. To name one, add --to id_field=COLUMN.";
    return { options: { id_field: "" }, notes: [note] };
  }

  const names = found.map(({ name }) => name);
  if (others.length > 0) return { question: idQuestion("More than one column could be the id", names) };
  // A `user_id` that repeats refers to something else. As the id it would merge rows.
  if (!own && repeats(only))
    return { question: idQuestion(`"${only.name}" could be the id, but repeats`, names) };

  // Nothing would show that such a guess had changed or deleted the wrong points.
  if (!own && needsExisting(operation)) {
    const problem = `"${only.name}" could be the id, but the operation ${operation} must be sure`;
    return { question: `${problem}. If it is, add ${flag("id_field", only.name)}` };
  }

  const notes = [`Using column "${only.name}" as the id.`, ...repeatNotes(columns, only.name)];
  return { options: { id_field: only.name }, notes };
}

function idQuestion(problem: string, names: readonly string[]): string {
  const choices = [
    ...names.map((name) => flag("id_field", name)),
    `${flag("id_field", "")}   (to generate ids)`,
  ];
  return [`${problem}. Add one of:`, ...choices].join("\n  ");
}

export function repeatNotes(columns: readonly SampledColumn[], id: string): string[] {
  const repeated = columns.some((column) => column.name === id && repeats(column));
  const sharded = columns.some(({ name }) => name === "shard_key");
  return repeated && !sharded ? [`Some rows share their "${id}"; Qdrant keeps only the last of each.`] : [];
}

function repeats({ values }: SampledColumn): boolean {
  return new Set(values).size < values.length;
}

function hasIdType({ field, values }: SampledColumn): boolean {
  if (!field) return values.every((value) => typeof value !== "object");
  const { type } = field;
  return DataType.isInt(type) || DataType.isDecimal(type) || isTextType(type) || fieldKind(field) === "uuid";
}
