import { join } from "node:path";
import { linkedController, VecferryError } from "@vecferry/core";
import { copy } from "@vecferry/pipeline";
import { compare } from "../compare.ts";
import { collectionSink, copyStep, filmsSource } from "../ends.ts";
import { heading, step } from "../report.ts";
import type { Stage } from "../stage.ts";

export async function migration(stage: Stage): Promise<void> {
  heading("Migrate the collection, interrupt that, and resume from the checkpoint");
  const migrated = stage.name("migrated");
  const job = {
    from: filmsSource(stage),
    to: collectionSink(stage, migrated),
    checkpoint: join(stage.folder, "migration.json"),
  };

  await step("collection → collection, interrupted", stage.films.length, async (progress) => {
    const interruption = linkedController([stage.signal]);
    try {
      await copy({
        ...job,
        signal: interruption.signal,
        on_progress({ written }) {
          progress(written);
          if (written >= 1000) interruption.abort();
        },
      });
    } catch (error) {
      if (error instanceof VecferryError && error.code === "aborted" && !stage.signal.aborted)
        return error.written ?? 0;
      throw error;
    }
    throw new Error("The migration ended before it could be interrupted.");
  });

  await copyStep(stage, "the same job again, for the rest", job);
  await compare(stage, migrated);
}
