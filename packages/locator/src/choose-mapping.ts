import type { Row } from "@vecferry/core";
import {
  type ChosenMapping,
  guessMapping,
  wantsSample as guessWantsSample,
  parseMappingOptions,
} from "@vecferry/core/qdrant";
import type { Schema } from "apache-arrow";
import type { Options } from "./resolve-options.ts";

export type { ChosenMapping };

/** Whether `chooseMapping` would choose better with some rows to look at. */
export function wantsSample(options: Options, schema: Schema): boolean {
  return guessWantsSample(parseMappingOptions(options), schema);
}

/**
 * Picks the obvious id and vector columns for a Qdrant target, where the options name none. When more than one
 * column would do, it throws an error that shows the flags to add.
 */
export function chooseMapping(options: Options, schema: Schema, sample: readonly Row[] = []): ChosenMapping {
  const { options: chosen, notes } = guessMapping(parseMappingOptions(options), schema, sample);
  return { options: chosen, notes };
}
