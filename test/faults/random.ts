import { createHash } from "node:crypto";

export interface Random {
  /** From 0 up to, but not including, `bound`. */
  below(bound: number): number;
  chance(probability: number): boolean;
  pick<const T>(choices: readonly T[]): T;
}

/** The same choices for the same seed, and unrelated ones for its neighbours. */
export function seeded(seed: number | string): Random {
  let draws = 0;
  const next = () => createHash("sha256").update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;
  const below = (bound: number) => Math.floor(next() * bound);

  return {
    below,
    chance: (probability) => next() < probability,
    pick: <T>(choices: readonly T[]) => choices[below(choices.length)] as T,
  };
}
