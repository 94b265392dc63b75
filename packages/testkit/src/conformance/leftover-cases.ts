import assert from "node:assert/strict";
import type { WriteMode } from "@vecferry/core";
import type { Connector } from "./connector.ts";
import { films } from "./dataset.ts";
import { type Cases, skip, type Trial } from "./trial.ts";

/** However a job ends, nothing but the target remains of it. */
export function leftoverCases({ lacks = [] }: Connector): Cases {
  const [old, fresh] = [films(1, 60), films(101, 220)];
  const modes = (["append", "overwrite"] as const).filter((mode) => !lacks.includes(mode));

  async function abortJob(trial: Trial, mode: WriteMode): Promise<void> {
    const sink = await trial.target.sink();
    const job = await sink.begin(trial.data.schema, mode);
    try {
      await trial.runTask(sink, job, { id: "0" }, fresh.slice(0, 60));
      await trial.runTask(sink, job, { id: "1" }, fresh.slice(60), "abort");
    } finally {
      await sink.abort(job);
    }
  }

  return {
    async "a job that commits leaves nothing but its target"(trial) {
      const assertClean = leftoverCheck(trial);
      await trial.write(old);
      await assertClean("A job that created the target");

      for (const mode of [...modes, "ignore", "error"] as const) {
        await trial.offer(fresh, mode);
        await assertClean(`A job in the mode ${mode}`);
      }
    },

    async "a job that aborts leaves nothing but its target"(trial) {
      const assertClean = leftoverCheck(trial);
      await abortJob(trial, modes.at(-1) ?? "error");
      await assertClean("An aborted job for a new target");

      await trial.write(old, { mode: "ignore" });
      for (const mode of modes) {
        await abortJob(trial, mode);
        await assertClean(`An aborted ${mode}`);
      }
    },
  };
}

function leftoverCheck({ target }: Trial): (subject: string) => Promise<void> {
  if (!target.leftovers) skip("The target has no leftovers method.");

  return async (subject) => {
    const names = (await target.leftovers?.()) ?? [];
    assert.equal(names.length, 0, `${subject} left these behind: ${names.join(", ")}.`);
  };
}
