import {
  createLeftover,
  decodeSchema,
  type Sink,
  type Source,
  type Split,
  type TaskResult,
} from "@vecferry/core";
import type { Recipe, SplitProgress } from "./engine.ts";
import { freshState, Ledger } from "./ledger.ts";
import { SplitTask } from "./split-task.ts";

export interface RunSplitOptions {
  from: Source;
  to: Sink;
  recipe: Recipe;
  split: Split;
  signal?: AbortSignal;
  onProgress?: (progress: SplitProgress) => void;
}

/** Runs one split of a copy from its start, in whatever process an engine has sent it to. */
export async function runSplit(options: RunSplitOptions): Promise<TaskResult> {
  const { from, to, recipe, split, signal, onProgress } = options;
  const leftover = createLeftover(
    { schema: decodeSchema(recipe.schema), filters: [...recipe.filters] },
    recipe,
  );
  const route = { from, leftover, budget: { rows: Infinity }, signal };

  const task = new SplitTask(route, split, new Ledger(freshState(), false), {
    namesSplit: true,
    onProgress: (_, { read, written }) => onProgress?.({ read, written }),
  });
  return task.run(to, recipe.job);
}
