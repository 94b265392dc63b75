import { type Choice, flag } from "./choice.ts";
import type { MappingOptions } from "./mapping-options.ts";
import { encodedForm, type SampledColumn, type VectorForm, vectorForm } from "./vector-form.ts";

interface Candidate {
  name: string;
  form: VectorForm;
}

const LIST_OPTIONS = { dense: "vector", sparse: "sparse_vector", multi: "multi_vector" } as const;

/** The columns that could be vectors. Text and bytes under an unrelated name count only if nothing else does. */
export function vectorCandidates(columns: readonly SampledColumn[], options: MappingOptions): Candidate[] {
  const having = (formOf: (column: SampledColumn) => VectorForm | undefined) =>
    columns.flatMap((column) => {
      const form = formOf(column);
      return form ? [{ name: column.name, form }] : [];
    });

  const likely = having(vectorForm);
  if (likely.length > 0) return likely;

  const binary = having(({ values }) => (values[0] instanceof Uint8Array ? "dense" : undefined));
  if (options.vector_encoding && binary.length > 0) return binary;
  return having((column) => encodedForm(column, options.vector_encoding !== undefined));
}

export function guessVector(candidates: readonly Candidate[], { vector_name }: MappingOptions): Choice {
  const [only, ...others] = candidates;
  if (!only) {
    const note =
      "No column looks like a vector, so the points get none. To name one, add --to vector_field=COLUMN.";
    return { options: { vector_field: "" }, notes: [note] };
  }

  const alone = (each: Candidate): Record<string, string> => {
    if (each.form !== "sparse") return { vector_field: each.name };
    return { ...byName([each]), ...(vector_name && { sparse_vector_names: JSON.stringify([vector_name]) }) };
  };
  if (others.length === 0) {
    const note = `Using column "${only.name}" as the ${only.form === "sparse" ? "sparse " : ""}vector.`;
    return { options: alone(only), notes: [note] };
  }

  const flags = (options: Record<string, string>) =>
    Object.entries(options)
      .map((pair) => flag(...pair))
      .join(" ");
  const lines = [
    "More than one column could be the vector. Add one of:",
    ...candidates.map((each) => flags(alone(each))),
    `${flags(byName(candidates))}   (all of them, as named vectors)`,
  ];
  return { question: lines.join("\n  ") };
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
