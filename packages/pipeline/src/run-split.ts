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
  /**
   * Receives the stored ids as pieces of text, which the engine must pass to `EngineWork.onIds`. Without it they
   * come back in the result, which then grows with the split.
   */
  onIds?: (ids: string) => void;
  /** How many tasks the engine runs at a time, which share the job's `rate`. By default, all of them. */
  concurrentTasks?: number;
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
