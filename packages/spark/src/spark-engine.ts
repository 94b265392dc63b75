import { optionError, type TaskResult } from "@vecferry/core";
import type { Engine, SplitProgress } from "@vecferry/pipeline";
import { type Driver, startDriver } from "./driver.ts";
import { pack, unpack } from "./worker/opaque.ts";
import type { Endpoint, Opaque } from "./worker/protocol.ts";

export interface SparkEngineOptions {
  /** Spark's master URL. Without it, Spark's own configuration decides. */
  master?: string;
  /** What the executors open. These must name the source and the sink that `copy` is given. */
  from: Endpoint;
  to: Endpoint;
  /** Plug-ins that the executors load: packages or files. An executor also looks for a file among Spark's `--files`. */
  plugin?: readonly string[];
  /** The module whose default export is the `transform` that `copy` is given. The executors find it as they do a plug-in. */
  transform?: string;
  /** Receives what the tasks warned of, when they have ended. */
  on_warning?: (message: string) => void;
}

interface Outcome {
  result: Opaque;
  progress: SplitProgress;
  warnings: string[];
}

/** The engine that runs each split of a copy as a Spark task. */
export function sparkEngine(options: SparkEngineOptions): Engine {
  const { master, from, to, plugin, transform, on_warning } = options;
  let started: Driver | undefined;

  return {
    name: "Spark",
    hasTransform: transform !== undefined,

    async check({ signal }) {
      if (from.locator === "-" || to.locator === "-") {
        throw optionError(
          "Spark's executors cannot reach this process's stdin or stdout; name a file that they can.",
        );
      }
      started = await startDriver(master, signal);
    },

    async run({ recipe, splits, signal, onProgress, onIds }) {
      const driver = started ?? (await startDriver(master, signal));
      started = undefined;

      const request = {
        command: "copy_split",
        from,
        to,
        plugin,
        transform,
        folder: process.cwd(),
        recipe: pack(recipe),
      };
      const report = (at: number, progress: SplitProgress) => onProgress(splits[at]?.id as string, progress);
      const outcomes = await driver.run<Outcome>(
        { request, splits: splits.map(pack) },
        ({ split, progress, ids }) => {
          if (progress) report(split, progress);
          if (ids !== undefined) onIds?.(splits[split]?.id as string, ids);
        },
      );

      for (const [at, { progress }] of outcomes.entries()) report(at, progress);
      for (const warning of new Set(outcomes.flatMap(({ warnings }) => warnings))) on_warning?.(warning);
      return outcomes.map(({ result }) => unpack<TaskResult>(result));
    },
  };
}
