import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { embed, type Vectors } from "./embed.ts";

/** A row of the table as it is published: most columns have nulls, and some titles are numbers. */
export type Facts = Record<string, string | number | null>;

export interface Film extends Vectors {
  id: number;
  facts: Facts;
}

/** The films of the Vega project's `vega-datasets`, each with vectors computed here. */
export function loadFilms(): Film[] {
  // The package's own loader downloads its tables, though they are inside it.
  const entry = createRequire(import.meta.url).resolve("vega-datasets");
  const table: Facts[] = JSON.parse(readFileSync(join(dirname(entry), "../data/movies.json"), "utf8"));

  return embed(table).map((vectors, index) => ({ id: index + 1, facts: table[index] as Facts, ...vectors }));
}
