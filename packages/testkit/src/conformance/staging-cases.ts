import assert from "node:assert/strict";
import { type Job, type PlainJson, type Row, type Sink, scan, type TaskResult } from "@vecferry/core";
import type { Connector } from "./connector.ts";
import { films } from "./dataset.ts";
import { type Cases, rowsOf, skip, type Trial, unlessMissing } from "./trial.ts";

const [old, fresh] = [films(1, 60), films(101, 220)];

export function stagingCases({ lacks = [] }: Connector): Cases {
  if (lacks.includes("overwrite")) return {};

  return {
    async "staged rows can be read while the old rows stand, until the commit"(trial) {
      await trial.write(old);
      const { sink, job, results, location } = await stageOverwrite(trial);

      try {
        await assertStaged(trial, location, fresh);
        await trial.assertHolds(old, "After an overwrite was staged");

        const again = await (await trial.elsewhere(sink, job)).stage?.(job, results);
        assert.ok(again !== undefined, "The second call of stage gave no location.");
        await assertStaged(trial, again, fresh);
      } catch (error) {
        await sink.abort(job);
        throw error;
      }

      await sink.commit(job, results);
      await trial.assertHolds(fresh, "After a staged overwrite was committed");
    },

    async "an abort undoes the staging"(trial) {
      await trial.write(old);
      const { sink, job, location } = await stageOverwrite(trial);
      await sink.abort(job);

      await trial.assertHolds(old, "After a staged overwrite was aborted");
      const staged = (await trial.target.source()).staged?.(location);
      const left = staged ? await unlessMissing(rowsOf(scan(staged))) : [];
      assert.equal(left.length, 0, `${left.length} staged rows can still be read after the abort.`);
    },

    async "staging does not publish a new target"(trial) {
      const { sink, job, location } = await stageOverwrite(trial);
      try {
        await assertStaged(trial, location, fresh);
        if (job.guarantee === "atomic")
          trial.data.assertRows(await trial.visibleRows(), [], "Before the commit");
      } finally {
        await sink.abort(job);
      }
    },

    "an append that was asked to stage commits as usual":
      !lacks.includes("append") &&
      (async (trial) => {
        const sink = await trial.target.sink();
        if (!sink.stage) skip("The sink has no stage method.");
        await trial.write(old);

        const job = await sink.begin(trial.data.schema, "append");
        const results = [await trial.runTask(sink, job, { id: "0" }, fresh)];
        await sink.stage(job, results);
        await sink.commit(job, results);
        await trial.assertHolds([...old, ...fresh]);
      }),
  };
}

/** Runs an overwrite of two tasks as far as `stage`. */
async function stageOverwrite(
  trial: Trial,
): Promise<{ sink: Sink; job: Job; results: TaskResult[]; location: PlainJson }> {
  const sink = await trial.target.sink();
  if (!sink.stage) skip("The sink has no stage method.");

  const job = await sink.begin(trial.data.schema, "overwrite");
  try {
    const results = [
      await trial.runTask(sink, job, { id: "0" }, fresh.slice(0, 70)),
      await trial.runTask(sink, job, { id: "1" }, fresh.slice(70)),
    ];
    const location = await sink.stage(job, results);
    if (location === undefined) skip("The sink stages nothing for this overwrite.");
    return { sink, job, results, location: trial.sent(location, "The staged location") };
  } catch (error) {
    await sink.abort(job);
    throw error;
  }
}

async function assertStaged(trial: Trial, location: PlainJson, rows: readonly Row[]): Promise<void> {
  const staged = (await trial.target.source()).staged?.(location);
  assert.ok(staged, "The sink stages its rows, but the source has no staged method that reads them.");
  trial.data.assertRows(await rowsOf(scan(staged)), rows, "The staged rows");

  const counted = (await staged.count?.()) ?? rows.length;
  assert.equal(counted, rows.length, `The staged source counts ${counted} of ${rows.length} rows.`);
}
