import type { Row, Value } from "../../../values/value.ts";
import { VecferryError } from "../../../vecferry-error.ts";
import { soundsLikeVector } from "../../../vectors/vector-names.ts";
import { flag } from "./choice.ts";
import { isOwnId } from "./guess-id.ts";
import type { Guess } from "./guess-mapping.ts";
import type { Mapping } from "./mapping.ts";
import { vectorForm } from "./vector-form.ts";

/** The error for a job in which two rows share an id, if the id is a guess that this would prove wrong. */
export function mergeError(guess: Guess | undefined): string | undefined {
  const name = guess?.options.id_field;
  if (!name || isOwnId(name)) return undefined;
  return `"${name}" could be the id, but repeats, so rows were merged. Add ${flag("id_field", "")} to generate ids, or ${flag("id_field", name)} to keep only the last row of each.`;
}

/**
 * A guess is a claim about all rows. The check throws at a row with a column that the first rows lacked, if the
 * guess would have been another with it. That is no fault of the row, so it stops the job and is never a reject.
 */
export function createGuessCheck(
  guess: Guess | undefined,
  mapping: Mapping,
): ((row: Row, number: number) => void) | undefined {
  if (!guess?.judged) return undefined;

  const { id_field, ...others } = guess.options;
  const judged = new Set(guess.judged);
  const guessedOtherId = id_field !== undefined && !isOwnId(id_field);
  const guessedVectors = Object.keys(others).length > 0 && mapping.writesVectors;
  const hasVector = mapping.vectors.length > 0;

  function wrongGuess(number: number, column: string, part: string, option: string): VecferryError {
    const message = `Row ${number} has the column "${column}", which could be the ${part}, but the first rows do not. Say which column is the ${part}, for example with ${flag(option, column)}; an empty ${option} means none.`;
    return new VecferryError("invalid_schema", message, { row: number, column });
  }

  return (row, number) => {
    for (const name of Object.keys(row)) {
      const value = row[name] as Value | undefined;
      if (judged.has(name) || value === null || value === undefined || mapping.isTaken(name)) continue;
      if (mapping.payload?.some((field) => field.name === name)) continue;

      if (guessedOtherId && isOwnId(name)) throw wrongGuess(number, name, "id", "id_field");
      if (guessedVectors && (!hasVector || soundsLikeVector(name)) && vectorForm({ name, values: [value] }))
        throw wrongGuess(number, name, "vector", "vector_field");
    }
  };
}
