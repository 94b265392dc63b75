import assert from "node:assert/strict";
import type { Connector } from "./connector.ts";
import { films } from "./dataset.ts";
import type { Cases, Trial } from "./trial.ts";

export function modeCases({ lacks = [] }: Connector): Cases {
  const [old, fresh] = [films(1, 60), films(101, 220)];
  const [appends, overwrites] = [!lacks.includes("append"), !lacks.includes("overwrite")];

  const refuses = (mode: "append" | "overwrite") => async (trial: Trial) => {
    await trial.write(old);
    await trial.assertFails((await trial.target.sink()).begin(trial.data.schema, mode), `The mode ${mode}`);
    await trial.assertHolds(old);
  };

  const createsThen = (mode: "append" | "overwrite") => async (trial: Trial) => {
    await trial.write(old, { mode });
    await trial.assertHolds(old, "A new target");

    await trial.write(fresh, { mode });
    await trial.assertHolds(mode === "append" ? [...old, ...fresh] : fresh, `After the ${mode}`);
  };

  const reportsEmptying = async (trial: Trial) => {
    const { notices } = await trial.write([], { mode: "overwrite" });
    return notices.some(({ code }) => code === "target_emptied");
  };

  return {
    "append creates a target, or adds to it": appends && createsThen("append"),
    "append is refused before any data moves": !appends && refuses("append"),
    "overwrite creates a target, or replaces its rows": overwrites && createsThen("overwrite"),
    "overwrite is refused before any data moves": !overwrites && refuses("overwrite"),

    "an overwrite that does not finish leaves the old rows":
      overwrites &&
      (async (trial) => {
        await trial.write(old);
        const sink = await trial.target.sink();
        const job = await sink.begin(trial.data.schema, "overwrite");

        try {
          await trial.runTask(sink, job, { id: "0" }, fresh);
          await trial.assertHolds(old, "Before the overwrite commits");
        } finally {
          await sink.abort(job);
        }
        await trial.assertHolds(old, "After an aborted overwrite");
      }),

    "an overwrite with no rows empties the target":
      overwrites &&
      !lacks.includes("empty") &&
      (async (trial) => {
        await trial.write(old);
        assert.ok(await reportsEmptying(trial), "hasOldRows must be true for a target that has rows.");
        await trial.assertHolds([]);

        if (!(await trial.target.sink()).hasOldRows) return;
        assert.ok(!(await reportsEmptying(trial)), "hasOldRows must be false for a target without rows.");
      }),

    async "error refuses a target that exists"(trial) {
      await trial.write(old);

      const begun = (await trial.target.sink()).begin(trial.data.schema, "error");
      await trial.assertFails(begun, "The mode error on a target that exists", "already_exists");
      await trial.assertHolds(old);
    },

    async "ignore creates a target, or leaves it alone"(trial) {
      await trial.write(old, { mode: "ignore" });

      const { written } = await trial.write(fresh, { mode: "ignore" });
      assert.equal(written, 0, "The mode ignore wrote to a target that exists.");
      await trial.assertHolds(old);
    },
  };
}
