import type { Schema } from "apache-arrow";
import { optionError } from "../../../options/parse-options.ts";
import { undictionaried } from "../../../schema/arrow-types.ts";
import { fieldKind, hasRest } from "../../../schema/field-kind.ts";
import { getKey, isRecord, type Row } from "../../../values/value.ts";
import { soundsLikeVector } from "../../../vectors/vector-names.ts";
import type { ChosenMapping } from "./choice.ts";
import { FieldPath } from "./field-path.ts";
import { guessId, repeatNotes } from "./guess-id.ts";
import { guessVector, vectorCandidates } from "./guess-vector.ts";
import { arePoints, inputOf } from "./mapping.ts";
import { type MappingOptions, parseMappingOptions } from "./mapping-options.ts";
import type { SampledColumn } from "./vector-form.ts";

/** A job stores its guess, so that other processes and a resumed run map rows in the same way. */
export type Guess = {
  options: Record<string, string>;
  /** The columns that the guess was made from. Any other may still turn out to be the id or a vector. */
  judged?: string[];
};

/** The options that settle which columns are vectors. */
const VECTOR_OPTIONS = [
  "embedding_field",
  "vector_field",
  "vector_fields",
  "sparse_vector_fields",
  "sparse_vector_value_fields",
  "multi_vector_fields",
] as const;

/** Which parts of a point the options leave to a guess. */
function openParts(options: MappingOptions): { id: boolean; vectors: boolean } {
  const shaped = options.point_shape === true;
  return {
    id: !shaped && options.id_field === undefined,
    vectors: !shaped && VECTOR_OPTIONS.every((name) => options[name] === undefined),
  };
}

/** Whether `guessMapping` would guess better with some rows to look at. */
export function wantsSample(options: MappingOptions, schema: Schema): boolean {
  const { id, vectors } = openParts(options);
  const input = inputOf(schema);
  const points = options.point_shape !== false && arePoints(input.columns ?? [], input);
  return (id || vectors) && (hasRest(schema) || !points);
}

/**
 * Picks the obvious id and vector columns, where the options name none. When more than one column would do, it
 * throws an error that shows the flags to add.
 */
export function guessMapping(
  options: MappingOptions,
  schema: Schema,
  sample: readonly Row[] = [],
): ChosenMapping & Guess {
  const open = openParts(options);
  if (!open.id && !open.vectors) return { options: {}, notes: [] };

  const columns = sampledColumns(schema, sample);
  const names = columns.map(({ name }) => name);
  const spokenFor = columnsInOptions(options, names);
  const free = columns.filter(({ name }) => !spokenFor.includes(name));
  const candidates = open.vectors ? vectorCandidates(free, options) : [];

  // The payload of a collection is payload, whatever its keys look like.
  const input = inputOf(schema);
  const judged = columns
    .filter(({ values }) => input.fromCollection || values.some(isTelling))
    .map(({ name }) => name);

  if (open.vectors && options.point_shape !== false && !spokenFor.includes("vector")) {
    const otherVectors = candidates.some(({ name }) => name !== "vector" && soundsLikeVector(name));
    const points =
      names.length === 0 ||
      arePoints(names, input) ||
      (names.includes("id") && names.includes("vector") && !otherVectors);
    const chosen = points ? asPoints(columns, options) : asPointsWithoutIds(columns, options);
    if (chosen) return { ...chosen, judged };
  }

  const choices = [
    ...(open.id ? [guessId(columns, options)] : []),
    ...(open.vectors ? [guessVector(candidates, options)] : []),
  ];
  const questions = choices.flatMap((choice) => ("question" in choice ? choice.question : []));
  if (questions.length > 0) throw optionError(questions.join("\n"));

  const made = choices as ChosenMapping[];
  return {
    options: Object.assign({}, ...made.map((each) => each.options)),
    notes: made.flatMap(({ notes }) => notes),
    judged,
  };
}

/** The options with those of a guess added. */
export function withGuess<Options extends MappingOptions>(
  options: Options,
  guess: Guess | undefined,
): Options {
  if (!guess) return options;

  const parsed = Object.entries(parseMappingOptions(guess.options));
  return { ...options, ...Object.fromEntries(parsed.filter(([name]) => Object.hasOwn(guess.options, name))) };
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

/** An empty list, object or text does not show what a column holds. */
function isTelling(value: unknown): boolean {
  if (typeof value === "string") return !/^(\[\]|\{\})?$/.test(value);
  return !(Array.isArray(value) || isRecord(value)) || Object.keys(value).length > 0;
}

/** The whole columns to which an option gives another use than a vector. */
function columnsInOptions(options: MappingOptions, columns: readonly string[]): string[] {
  const { id_field, payload_field, shard_key_field, payload_fields = [] } = options;
  return [id_field, payload_field, shard_key_field, ...payload_fields].flatMap((name) =>
    name ? new FieldPath(name, columns).name : [],
  );
}

/** `payload_fields` lists the whole payload, so a guess must not add the keys of a `payload` column to it. */
function pointOptions({ payload_fields, payload_field }: MappingOptions): Record<string, string> {
  return { point_shape: "true", ...(payload_fields && payload_field === undefined && { payload_field: "" }) };
}

function asPoints(columns: readonly SampledColumn[], options: MappingOptions): ChosenMapping {
  const names = columns.map(({ name }) => name);
  const guessesId = options.id_field === undefined;
  const obvious = arePoints(names, {}) && names.includes("payload");

  const notes = [
    ...(!obvious && guessesId && names.includes("id") ? ['Using column "id" as the id.'] : []),
    ...(!obvious && names.includes("vector") ? ['Using column "vector" as the vector.'] : []),
    ...(guessesId ? repeatNotes(columns, "id") : []),
  ];
  return { options: pointOptions(options), notes };
}

/** Points whose ids were left out still have their payload spread. */
function asPointsWithoutIds(
  columns: readonly SampledColumn[],
  options: MappingOptions,
): ChosenMapping | undefined {
  const payloads = columns.find(({ name }) => name === "payload")?.values ?? [];
  const fits = arePoints(["id", ...columns.map(({ name }) => name)], {}) && payloads.length > 0;
  if (!fits || options.id_field !== undefined || !payloads.every(isRecord)) return undefined;

  return {
    options: { ...pointOptions(options), id_field: "" },
    notes: ["The points have no ids, so ids are generated."],
  };
}
