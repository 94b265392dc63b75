import { optionError, stringifyJson, type TaskResult, toJson } from "@vecferry/core";
import type { Engine, SplitProgress } from "@vecferry/pipeline";
import { type Driver, startDriver } from "./driver.ts";
import type { Endpoint } from "./worker/protocol.ts";

export interface SparkEngineOptions {
  /** Spark's master URL. Without it, Spark's own configuration decides. */
  master?: string;
  /** What the executors open. These must name the source and the sink that `copy` is given. */
  from: Endpoint;
  to: Endpoint;
  /** Receives what the tasks warned of, when they have ended. */
  on_warning?: (message: string) => void;
}

interface Outcome {
  result: TaskResult;
  progress: SplitProgress;
  warnings: string[];
}

/** The engine that runs each split of a copy as a Spark task. */
export function sparkEngine({ master, from, to, on_warning }: SparkEngineOptions): Engine {
  let started: Driver | undefined;

  return {
    name: "Spark",

    async check({ signal }) {
      if (from.locator === "-" || to.locator === "-") {
        throw optionError(
          "Spark's executors cannot reach this process's stdin or stdout; name a file that they can.",
        );
      }
      started = await startDriver(master, signal);
    },

    async run({ recipe, splits, signal, onProgress }) {
      const driver = started ?? (await startDriver(master, signal));
      started = undefined;

      const request = { command: "copy_split", from, to, recipe: stringifyJson(toJson(recipe)) };
      const report = (at: number, progress: SplitProgress) => onProgress(splits[at]?.id as string, progress);
      const outcomes = await driver.run<Outcome>({ request, splits }, report);

      for (const [at, { progress }] of outcomes.entries()) report(at, progress);
      for (const warning of new Set(outcomes.flatMap(({ warnings }) => warnings))) on_warning?.(warning);
      return outcomes.map(({ result }) => result);
    },
  };
}
