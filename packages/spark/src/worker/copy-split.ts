import { parseJson, toPlain } from "@vecferry/core";
import { openSink, openSource } from "@vecferry/locator";
import { type Recipe, runSplit, type SplitProgress } from "@vecferry/pipeline";
import type { Command } from "./protocol.ts";

const PROGRESS_MS = 500;

/** Reads a split and writes it, all in this process: no row enters Python or the JVM. */
export const copySplit: Command<"copy_split"> = async ({ from, to, recipe, split }, { signal, send }) => {
  let progress: SplitProgress = { read: 0, written: 0 };
  const timer = setInterval(() => send({ progress }).catch(() => {}), PROGRESS_MS);

  const warnings: string[] = [];
  const note = ({ name, message }: Error) => name === "VecferryWarning" && warnings.push(message);
  process.on("warning", note);

  try {
    const result = await runSplit({
      from: await openSource(from.locator, from.options),
      to: await openSink(to.locator, to.options),
      recipe: toPlain(parseJson(recipe)) as unknown as Recipe,
      split,
      signal,
      onProgress: (totals) => {
        progress = totals;
      },
    });
    return { result, progress, warnings };
  } finally {
    clearInterval(timer);
    process.off("warning", note);
  }
};
