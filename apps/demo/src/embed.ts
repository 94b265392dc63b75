// Stands in for an embedding model, so that the demo downloads none.
import { createHash } from "node:crypto";
import type { Facts } from "./films.ts";

export const DIMENSIONS = 256;

const TRAITS = ["Major Genre", "Creative Type", "Source", "MPAA Rating", "Director", "Distributor"];

export interface Vectors {
  /** Of unit length. Near for films that share traits, the more so the rarer those are. */
  traits: Float32Array;
  /** The title's words, weighted by their rarity. */
  words: { indices: number[]; values: Float32Array };
}

export function embed(table: readonly Facts[]): Vectors[] {
  const traitTerms = vocabulary(table.map(traitsOf));
  const wordTerms = vocabulary(table.map(wordsOf));

  return table.map((film) => {
    const words = wordsOf(film)
      .map(wordTerms)
      .sort((left, right) => left.index - right.index);
    return {
      traits: project(traitsOf(film).map(traitTerms)),
      words: {
        indices: words.map(({ index }) => index),
        values: Float32Array.from(words, ({ weight }) => weight),
      },
    };
  });
}

function traitsOf(film: Facts): string[] {
  const decade = String(film["Release Date"]).slice(-4, -1);
  return [
    `decade ${decade}`,
    ...TRAITS.filter((name) => film[name] !== null).map((name) => `${name} ${film[name]}`),
  ];
}

function wordsOf({ Title }: Facts): string[] {
  return [
    ...new Set(
      String(Title ?? "")
        .toLowerCase()
        .match(/[\p{L}\d]+/gu),
    ),
  ];
}

interface Term {
  text: string;
  index: number;
  /** Inverse document frequency. */
  weight: number;
}

function vocabulary(documents: readonly string[][]): (text: string) => Term {
  const counts = new Map<string, number>();
  for (const text of documents.flat()) counts.set(text, (counts.get(text) ?? 0) + 1);

  const terms = new Map(
    [...counts].map(([text, count], index) => [
      text,
      { text, index, weight: Math.log(documents.length / count) },
    ]),
  );
  return (text) => terms.get(text) as Term;
}

/** A random projection: the 256 bits of a term's hash are the signs of its direction. */
function project(terms: readonly Term[]): Float32Array {
  const sum = new Float32Array(DIMENSIONS);

  for (const { text, weight } of terms) {
    const bits = createHash("sha256").update(text).digest();
    sum.forEach((value, at) => {
      sum[at] = value + (bits.readUInt8(at >> 3) & (1 << (at & 7)) ? weight : -weight);
    });
  }

  const length = Math.hypot(...sum);
  return sum.map((value) => value / length);
}
