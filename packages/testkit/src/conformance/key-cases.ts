import assert from "node:assert/strict";
import { BATCH_TARGET, getKey, type Row, stringifyJson, VecferryError } from "@vecferry/core";
import type { Connector } from "./connector.ts";
import { films } from "./dataset.ts";
import { type Cases, skip, type Trial } from "./trial.ts";

const rows = films(1, 150);

/** The row with other values under the same id. Its null must replace the value that the earlier row had. */
const revised = (row: Row): Row => ({ ...row, title: "revised", rating: null });

/** Id 10 comes twice in one batch, and ids 20 and 140 come again in a later one. */
const repeatedIds = [10, 20, 140];
const withRepeats = [
  ...rows.slice(0, 12),
  revised(rows[9] as Row),
  ...rows.slice(12),
  revised(rows[19] as Row),
  revised(rows[139] as Row),
];
const afterRepeats = rows.map((row) => (repeatedIds.includes(row.id as number) ? revised(row) : row));

/** The promises of a target that keeps one row for each id. */
export function keyCases({ lacks = [], unstorable }: Connector): Cases {
  return {
    async "a job with idColumns keeps the last row of an id, and reports every id"(trial) {
      const { sink, job } = await beginKeyed(trial);
      const ids: unknown[] = [];
      const result = await trial.runTask(sink, job, { id: "0", onId: (id) => ids.push(id) }, withRepeats);
      await sink.commit(job, [result]);

      const given = withRepeats.length;
      assert.equal(
        result.written,
        given,
        `${given} rows were given, but ${result.written} counted as written.`,
      );
      assert.equal(ids.length, given, `onId was called ${ids.length} times for ${given} rows.`);
      assert.equal(
        new Set(ids).size,
        rows.length,
        `onId was given ${new Set(ids).size} of ${rows.length} ids.`,
      );
      trial.data.assertRows(await trial.read({ forCopy: true }), afterRepeats, "After ids were repeated");
    },

    async "a job without idColumns merges no rows"(trial) {
      const { sink, job } = await trial.beginIf(({ idColumns }) => !idColumns, "The job has idColumns.");
      try {
        await sink.commit(job, [await trial.runTask(sink, job, { id: "0" }, withRepeats)]);
      } catch (error) {
        await sink.abort(job);
        // To refuse a repeated id loses no row in silence.
        if (error instanceof VecferryError) return;
        throw error;
      }

      // A sink that knows neither `stage` nor `deleteRows` may be older than `idColumns` too.
      const { length } = await trial.read({ forCopy: true });
      if (length === rows.length && !sink.stage && !sink.deleteRows) {
        skip("The sink merges rows by their id. Give its jobs idColumns, so that merged rows are counted.");
      }
      assert.equal(
        length,
        withRepeats.length,
        `The job has no idColumns, but kept ${length} of ${withRepeats.length} rows.`,
      );
    },

    "an append with idColumns replaces the rows whose ids it repeats":
      !lacks.includes("append") &&
      (async (trial) => {
        const { sink, job } = await beginKeyed(trial);
        await sink.commit(job, [await trial.runTask(sink, job, { id: "0" }, rows)]);

        await trial.write(
          afterRepeats.filter(({ title }) => title === "revised"),
          { mode: "append" },
        );
        trial.data.assertRows(await trial.read({ forCopy: true }), afterRepeats, "After the append");
      }),

    async "the id of a rejected row is not reported"(trial) {
      if (!unstorable) skip("The connector names no unstorable values.");
      const { sink, job } = await beginKeyed(trial);

      let reported = 0;
      const task = { id: "0", onId: () => reported++, onReject() {} };
      await sink.commit(job, [
        await trial.runTask(sink, job, task, rows.with(76, { ...rows[76], ...unstorable })),
      ]);
      assert.equal(
        reported,
        rows.length - 1,
        `onId was called ${reported} times for ${rows.length - 1} stored rows.`,
      );
    },

    async "a plan's uniqueColumn holds no value twice"(trial) {
      const { refused } = await trial.offer(withRepeats, "error");
      if (refused) skip("The sink refuses rows that repeat an id.");

      const { uniqueColumn } = await (await trial.target.source()).plan();
      if (uniqueColumn === undefined) skip("The plan names no uniqueColumn.");

      const values = (await trial.read()).map((row) => stringifyJson(getKey(row, uniqueColumn) ?? null));
      assert.equal(
        new Set(values).size,
        values.length,
        `The uniqueColumn "${uniqueColumn}" holds a value twice.`,
      );
    },

    async "deleteRows deletes the given rows and no others"(trial) {
      const deleteRows = await deleter(trial);
      // These ids are the same number once they are rounded to a double.
      const [doomedId, keptId] = [2n ** 53n + 1n, 2n ** 53n];
      const all = lacks.includes("int64")
        ? rows
        : [...rows, ...[doomedId, keptId].map((id) => ({ ...rows[0], id }))];
      const isDoomed = ({ id }: Row) => id === doomedId || (typeof id === "number" && id % 3 === 0);
      await trial.write(all);

      await deleteRows([]);
      await trial.assertHolds(all, "After deleting no rows");

      const doomed = (await trial.read({ shape: "lossless" })).filter(isDoomed);
      const kept = all.filter((row) => !isDoomed(row));
      await deleteRows(doomed);
      await trial.assertHolds(kept, "After deleteRows");

      await deleteRows(doomed);
      await trial.assertHolds(kept, "After deleting rows that were gone");
    },

    async "deleteRows takes more than a batch of rows, and finds them by their key alone"(trial) {
      const deleteRows = await deleter(trial);
      await trial.write(rows);

      const [first] = await trial.read({ shape: "typed", limit: 1 });
      const gone = Array.from({ length: BATCH_TARGET.rows }, (_, at) => ({ ...first, id: 1000 + at }));
      await deleteRows([...gone, { ...first, id: 77 }]);
      await trial.assertHolds(
        rows.filter(({ id }) => id !== 77),
        "After deleteRows",
      );
    },

    async "an aborted deleteRows fails"(trial) {
      const deleteRows = await deleter(trial);
      await trial.write(rows);

      const deleting = deleteRows(await trial.read(), { signal: AbortSignal.abort() });
      await trial.assertFails(deleting, "deleteRows with an aborted signal", "aborted");
      await trial.assertHolds(rows, "After an aborted deleteRows");
    },
  };
}

function beginKeyed(trial: Trial) {
  return trial.beginIf(({ idColumns }) => idColumns !== undefined, "The job has no idColumns.");
}

/** The `deleteRows` of a sink that has begun no job, as a pass of `sync` that writes nothing calls it. */
async function deleter(trial: Trial) {
  const sink = await trial.target.sink();
  return sink.deleteRows?.bind(sink) ?? skip("The sink has no deleteRows method.");
}
