import {
  fieldKind,
  getKey,
  hasRest,
  isRecord,
  isTextType,
  optionError,
  type Row,
  undictionaried,
} from "@vecferry/core";
import { DataType, type Schema } from "apache-arrow";
import { givenOption, type Options } from "./resolve-options.ts";
import { type SampledColumn, soundsLikeVector, type VectorForm, vectorForm } from "./vector-columns.ts";

export interface ChosenMapping {
  /** To add to a Qdrant writer's options. */
  options: Record<string, string>;
  /** What was chosen, for the user to read. */
  notes: string[];
}

interface Candidate {
  name: string;
  form: VectorForm;
}

const POINT_COLUMNS = ["id", "vector", "payload", "shard_key"];
const VECTOR_OPTIONS = [
  "embedding_field",
  "vector_field",
  "vector_fields",
  "sparse_vector_fields",
  "sparse_vector_value_fields",
  "multi_vector_fields",
];

const LIST_OPTIONS = { dense: "vector", sparse: "sparse_vector", multi: "multi_vector" } as const;

/** Whether `chooseMapping` would choose better with some rows to look at. */
export function wantsSample(options: Options, schema: Schema): boolean {
  const { id, vectors } = decided(options);
  return !(id && vectors) && (hasRest(schema) || !isPointShape(schema.fields.map(({ name }) => name)));
}

/**
 * Picks the obvious id and vector columns for a Qdrant target, where the options name none. When more than one
 * column would do, it throws an error that shows the flags to add.
 */
export function chooseMapping(options: Options, schema: Schema, sample: readonly Row[] = []): ChosenMapping {
  const known = decided(options);
  if (known.id && known.vectors) return { options: {}, notes: [] };

  const columns = sampledColumns(schema, sample);
  const names = columns.map(({ name }) => name);
  const payload = String(givenOption(options, "payload_fields") ?? "")
    .split(",")
    .map((name) => name.trim());
  const candidates = columns.flatMap((column) => {
    const form = payload.includes(column.name) ? undefined : vectorForm(column);
    return form ? [{ name: column.name, form }] : [];
  });

  const rivals = candidates.some(({ name }) => name !== "vector" && soundsLikeVector(name));
  const points =
    names.length === 0 ||
    isPointShape(names) ||
    (names.includes("id") && names.includes("vector") && !rivals);
  if (points && !known.vectors) {
    const notes = isPointShape(names) && names.includes("payload") ? [] : pointNotes(names, known.id);
    return {
      options: { point_shape: "true" },
      notes: [...notes, ...(known.id ? [] : repeatNotes(columns, "id"))],
    };
  }

  // Points whose ids were left out: their payload is spread all the same.
  const payloads = columns.find(({ name }) => name === "payload")?.values ?? [];
  if (
    !known.vectors &&
    !known.id &&
    isPointShape(["id", ...names]) &&
    payloads.length > 0 &&
    payloads.every(isRecord)
  ) {
    return {
      options: { point_shape: "true", id_field: "" },
      notes: ["The points have no ids, so ids are generated."],
    };
  }

  const choices = [
    known.id ? undefined : chooseId(columns),
    known.vectors ? undefined : chooseVector(candidates),
  ];
  const doubts = choices.filter((choice) => typeof choice === "string");
  if (doubts.length > 0) throw optionError(doubts.join("\n"));

  const made = choices.filter((choice) => typeof choice === "object");
  return {
    options: Object.assign({}, ...made.map((each) => each.options)),
    notes: made.flatMap(({ notes }) => notes),
  };
}

function decided(options: Options): { id: boolean; vectors: boolean } {
  const given = (name: string) => givenOption(options, name) !== undefined;
  const shaped = /^(true|yes|on|1)$/i.test(String(givenOption(options, "point_shape")));
  return { id: shaped || given("id_field"), vectors: shaped || VECTOR_OPTIONS.some(given) };
}

function isPointShape(names: readonly string[]): boolean {
  return names.includes("id") && names.every((name) => POINT_COLUMNS.includes(name));
}

function sampledColumns(schema: Schema, sample: readonly Row[]): SampledColumn[] {
  const fields = schema.fields.filter((field) => fieldKind(field) !== "rest").map(undictionaried);
  const names = new Set([...fields.map(({ name }) => name), ...sample.flatMap(Object.keys)]);

  return [...names].map((name) => ({
    name,
    field: fields.find((field) => field.name === name),
    values: sample.map((row) => getKey(row, name) ?? null).filter((value) => value !== null),
  }));
}

function pointNotes(names: readonly string[], idKnown: boolean): string[] {
  return [
    ...(names.includes("id") && !idKnown ? ['Using column "id" as the id.'] : []),
    ...(names.includes("vector") ? ['Using column "vector" as the vector.'] : []),
  ];
}

function repeats({ values }: SampledColumn): boolean {
  return new Set(values).size < values.length;
}

function repeatNotes(columns: readonly SampledColumn[], id: string): string[] {
  const repeated = columns.some((column) => column.name === id && repeats(column));
  const sharded = columns.some(({ name }) => name === "shard_key");
  return repeated && !sharded ? [`Some rows share their "${id}"; Qdrant keeps only the last of each.`] : [];
}

function couldBeId({ field, values }: SampledColumn): boolean {
  if (!field) return values.every((value) => typeof value !== "object");
  const { type } = field;
  return DataType.isInt(type) || DataType.isDecimal(type) || isTextType(type) || fieldKind(field) === "uuid";
}

/** A mapping, or the text of a doubt. */
function chooseId(columns: readonly SampledColumn[]): ChosenMapping | string {
  const named = (pattern: RegExp) => columns.filter(({ name }) => pattern.test(name.trim()));
  const plain = [/^id$/, /^(_?id|point_?id|uuid)$/i].map(named).find((found) => found.length > 0);
  const found = plain ?? named(/[_ .-](id|ID|Id|uuid)$|[a-z](Id|ID)$/).filter(couldBeId);

  const [only, ...others] = found;
  if (!only) {
    const note = "No column looks like an id, so ids are generated. To name one, add --to id_field=COLUMN.";
    return { options: { id_field: "" }, notes: [note] };
  }

  // A lone `user_id` that repeats refers to something else; as the id it would merge rows.
  if (others.length === 0 && (plain || !repeats(only))) {
    const notes = [`Using column "${only.name}" as the id.`, ...repeatNotes(columns, only.name)];
    return { options: { id_field: only.name }, notes };
  }

  const problem =
    others.length > 0
      ? "More than one column could be the id"
      : `"${only.name}" could be the id, but repeats`;
  const choices = [
    ...found.map(({ name }) => flag("id_field", name)),
    `${flag("id_field", "")}   (to generate ids)`,
  ];
  return [`${problem}. Add one of:`, ...choices].join("\n  ");
}

function chooseVector(candidates: readonly Candidate[]): ChosenMapping | string {
  const [only, ...others] = candidates;
  if (!only) {
    const note =
      "No column looks like a vector, so the points get none. To name one, add --to vector_field=COLUMN.";
    return { options: { vector_field: "" }, notes: [note] };
  }

  if (others.length === 0) {
    const options = only.form === "sparse" ? byName([only]) : { vector_field: only.name };
    return {
      options,
      notes: [`Using column "${only.name}" as the ${only.form === "sparse" ? "sparse " : ""}vector.`],
    };
  }

  const flags = (options: Record<string, string>) =>
    Object.entries(options)
      .map((pair) => flag(...pair))
      .join(" ");
  return [
    "More than one column could be the vector. Add one of:",
    ...candidates.map((each) => flags(each.form === "sparse" ? byName([each]) : { vector_field: each.name })),
    `${flags(byName(candidates))}   (all of them, as named vectors)`,
  ].join("\n  ");
}

/** The options that store each column as a vector of its own name. */
function byName(candidates: readonly Candidate[]): Record<string, string> {
  const options: Record<string, string> = {};

  for (const [form, stem] of Object.entries(LIST_OPTIONS)) {
    const names = candidates.filter((each) => each.form === form).map(({ name }) => name);
    const list = names.some((name) => /[,[]|^\s|\s$/.test(name)) ? JSON.stringify(names) : names.join(",");
    if (names.length > 0) Object.assign(options, { [`${stem}_fields`]: list, [`${stem}_names`]: list });
  }

  const named = candidates.find(({ form }) => form === "named");
  return named ? { ...options, vector_field: named.name } : options;
}

/** Fit to be pasted into a shell, whatever the column is called. */
function flag(name: string, value: string): string {
  return `--to ${name}=${/^[\w.,-]*$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`}`;
}
