import assert from "node:assert/strict";
import { type Reject, type Row, readRows, type Task, type TaskResult, VecferryError } from "@vecferry/core";
import type { Connector } from "./connector.ts";
import { films } from "./dataset.ts";
import { type Cases, skip, type Trial } from "./trial.ts";

type Progress = Parameters<NonNullable<Task["onConfirmed"]>>[0];

/** Interrupts a task, then finishes it from the confirmation that `pick` chooses. */
async function resume(
  trial: Trial,
  rows: Row[],
  end: "commit" | "abort",
  pick: (handled: number[]) => number,
) {
  const { sink, job } = await trial.beginIf(({ resumable }) => resumable, "The job is not resumable.");

  const handled: number[] = [];
  const onConfirmed = (progress: Progress) => handled.push(progress.handled);
  await trial.runTask(sink, job, { id: "0", onConfirmed }, end === "abort" ? rows.slice(0, 100) : rows, end);

  const offset = pick(handled);
  let last = offset;
  const task: Task = { id: "0", offset, onConfirmed: (progress) => (last = progress.handled) };
  const result = await trial.runTask(sink, job, task, rows.slice(offset));
  await (await trial.elsewhere(sink, job)).commit(job, [result]);

  await trial.assertHolds(rows, `After resuming at row ${offset}`);
  assert.equal(last, rows.length, "A resumed task must confirm all its rows, counting the offset.");
}

export function sinkCases({ unstorable }: Connector): Cases {
  const rows = films(1, 150);

  return {
    async "tasks run apart from the job, and a second commit is harmless"(trial) {
      const sink = await trial.target.sink();
      trial.sent(sink.name, "The sink's name");

      const distributed = await sink
        .begin(trial.data.schema, "error", { distributed: true })
        .catch((error) => {
          if (!(error instanceof VecferryError)) throw error;
        });
      assert.ok(
        !distributed?.sequential,
        "A sink whose tasks must run in one process must refuse a distributed job.",
      );
      const job = distributed ?? (await sink.begin(trial.data.schema, "error"));

      const shares = [rows.slice(0, 70), [], rows.slice(70)];
      const tasks = shares.map((share, at) => () => trial.runTask(sink, job, { id: `part-${at}` }, share));
      const results: TaskResult[] = [];
      if (job.sequential) for (const task of tasks) results.push(await task());
      else results.push(...(await Promise.all(tasks.map((task) => task()))));
      assert.deepEqual(
        results.map(({ written }) => written),
        [70, 0, 80],
        "A task miscounted its rows.",
      );

      await sink.commit(job, results);
      await (await trial.elsewhere(sink, job)).commit(trial.sent(job, "The job"), results);
      await trial.assertHolds(rows, "After two commits");
    },

    async "an atomic job shows nothing before it commits"(trial) {
      const { sink, job } = await trial.beginIf(
        ({ guarantee }) => guarantee === "atomic",
        "The job is not atomic.",
      );

      await trial.runTask(sink, job, { id: "0" }, rows);
      const shown = await trial.visibleRows().finally(() => sink.abort(job));
      trial.data.assertRows(shown, [], "Before an atomic job commits");
      trial.data.assertRows(await trial.visibleRows(), [], "After an atomic job aborts");
    },

    async "a task that runs again doubles no row, unless the job is at-least-once"(trial) {
      const { sink, job } = await trial.beginIf(
        ({ guarantee, sequential }) => guarantee !== "at-least-once" && !sequential,
        "The job is at-least-once, or runs each task only once.",
      );

      await trial.runTask(sink, job, { id: "0" }, rows);
      await sink.commit(job, [await trial.runTask(sink, job, { id: "0" }, rows)]);
      await trial.assertHolds(rows, "After a task ran twice");
    },

    async "a job that replaces rows doubles none when they come in another order"(trial) {
      const { sink, job } = await trial.beginIf(
        ({ replaces }) => replaces === true,
        "The job does not replace rows.",
      );

      await trial.runTask(sink, job, { id: "0" }, rows.slice(0, 100));
      await sink.commit(job, [await trial.runTask(sink, job, { id: "0" }, rows.toReversed())]);
      await trial.assertHolds(rows, "After a task ran again in another order");
    },

    async "only rows that have landed are confirmed"(trial) {
      const { sink, job } = await trial.begin();
      const reports: Progress[] = [{ handled: 0, written: 0 }];
      await trial.runTask(
        sink,
        job,
        { id: "0", onConfirmed: (progress) => reports.push({ ...progress }) },
        rows,
        "abort",
      );
      const landed = job.guarantee === "atomic" ? undefined : await trial.visibleRows();
      await sink.abort(job);
      if (reports.length === 1) skip("The sink confirms no rows before a task commits.");

      let confirmed = 0;
      for (const { handled, written } of reports) {
        assert.ok(
          handled >= confirmed && handled <= rows.length,
          `${handled} rows were confirmed after ${confirmed}.`,
        );
        assert.ok(
          written >= handled,
          `${handled} rows were confirmed, but only ${written} written and none rejected.`,
        );
        confirmed = handled;
      }

      const first = landed?.filter(({ id }) => Number(id) <= confirmed);
      if (first) trial.data.assertRows(first, rows.slice(0, confirmed), "The confirmed rows");
    },

    "a resumable job goes on from its last confirmation": (trial) =>
      resume(trial, rows, "abort", (handled) => handled.at(-1) ?? 0),
    "a resumable job doubles no row that landed after the checkpoint": (trial) =>
      resume(trial, rows, "commit", (handled) => handled.find((count) => count < rows.length) ?? 0),

    async "an aborted write fails"(trial) {
      const { sink, job } = await trial.begin();
      const controller = new AbortController();
      const writer = await sink.open(job, { id: "0", signal: controller.signal });

      const writing = (async () => {
        for (const batch of trial.data.batches(rows)) {
          await writer.write(batch);
          controller.abort();
        }
        await writer.commit();
      })();

      try {
        await trial.assertFails(writing, "A write whose signal was aborted", "aborted");
      } finally {
        await writer.abort();
        await sink.abort(job);
      }
    },

    async "an expectation, if the sink has one, knows its rows from changed ones"(trial) {
      await trial.write(rows);
      const expectation = await (await trial.target.sink()).expectation?.(trial.data.schema);
      if (!expectation) skip("The sink has no expectation method.");

      const stored = new Map(
        (await trial.read({ shape: "lossless" })).map((row) => [row.id, expectation.actual(row)]),
      );
      const expected = (input: Row[]) =>
        trial.data
          .batches(input)
          .flatMap(readRows)
          .map((row) => expectation.expected(row));

      for (const [index, row] of expected(rows).entries()) {
        const actual = stored.get(index + 1) ?? {};
        assert.equal(expectation.difference(row, actual), undefined);
        assert.equal(expectation.key(row), expectation.key(actual), "A row's key changed on its way.");
      }

      const [changed = {}] = expected([{ ...rows[0], year: 1 }]);
      assert.ok(
        expectation.difference(changed, stored.get(1) ?? {}),
        "The expectation missed a changed value.",
      );
    },

    async "a row that cannot be stored stops the job, with its number"(trial) {
      if (!unstorable) skip("The connector names no unstorable values.");
      const writing = trial.write(rows.with(76, { ...rows[76], ...unstorable }));
      const error = await trial.assertFails(writing, "Writing a bad row without onReject", "invalid_row");
      assert.equal(error.row, 77, `The error names row ${error.row}, not row 77.`);
    },

    async "with onReject, every good row arrives"(trial) {
      if (!unstorable) skip("The connector names no unstorable values.");
      const bad = [2, 77, 150];
      const input = rows.map((row, index) => (bad.includes(index + 1) ? { ...row, ...unstorable } : row));
      const rejects: Reject[] = [];
      const { written } = await trial.write(input, { onReject: (reject) => rejects.push(reject) });

      const numbers = rejects.map(({ row }) => row).sort((left, right) => left - right);
      assert.deepEqual(numbers, bad, `Rows ${bad} were bad, but the rejects are ${numbers}.`);
      assert.ok(
        rejects.every(({ reason, value }) => reason && value),
        "A reject needs a reason and its row.",
      );
      assert.equal(written, rows.length - bad.length, "Rejected rows must not count as written.");
      await trial.assertHolds(rows.filter((_, index) => !bad.includes(index + 1)));
    },
  };
}
