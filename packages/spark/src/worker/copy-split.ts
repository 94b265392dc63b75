import type { Split } from "@vecferry/core";
import { loadPlugins, loadTransform, openSink, openSource } from "@vecferry/locator";
import { type Recipe, runSplit, type SplitProgress } from "@vecferry/pipeline";
import { pack, unpack } from "./opaque.ts";
import type { Command } from "./protocol.ts";
import { localSpecifier } from "./user-files.ts";

const PROGRESS_MS = 500;

/** Reads a split and writes it, all in this process: no row enters Python or the JVM. */
export const copySplit: Command<"copy_split"> = async (request, { signal, send }) => {
  const { from, to, plugin = [], transform, concurrentTasks } = request;
  const post = (message: object) => void send(message).catch(() => {});

  let progress: SplitProgress = { read: 0, written: 0 };
  const timer = setInterval(() => post({ progress }), PROGRESS_MS);

  const warnings: string[] = [];
  const note = ({ name, message }: Error) => name === "VecferryWarning" && warnings.push(message);
  process.on("warning", note);

  try {
    await loadPlugins(
      plugin.map((each) => localSpecifier(each, request)),
      request.folder,
    );
    const loaded = transform && (await loadTransform(localSpecifier(transform, request), request.folder));

    const result = await runSplit({
      from: await openSource(from.locator, from.options),
      to: await openSink(to.locator, to.options),
      recipe: unpack<Recipe>(request.recipe),
      split: unpack<Split>(request.split),
      transform: loaded ? loaded.transform : undefined,
      concurrentTasks,
      signal,
      onIds: (ids) => post({ ids }),
      onProgress: (totals) => {
        progress = totals;
      },
    });
    return { result: pack(result), progress, warnings };
  } finally {
    clearInterval(timer);
    process.off("warning", note);
  }
};
