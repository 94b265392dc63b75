import assert from "node:assert/strict";
import {
  compileFilters,
  findDifference,
  type PlainJson,
  type Reject,
  type Row,
  readRows,
  type ScanRequest,
  type Shape,
  sameLayout,
  stringifyJson,
} from "@vecferry/core";
import { Field, type Schema, Struct } from "apache-arrow";
import type { Connector } from "./connector.ts";
import { films } from "./dataset.ts";
import { filterSamples } from "./filter-samples.ts";
import { type Cases, rowsOf, skip } from "./trial.ts";

const SHAPES: readonly Shape[] = ["typed", "lossless", "open"];

function sameColumns(left: Schema, right: Schema): boolean {
  return sameLayout(new Field("", new Struct(left.fields)), new Field("", new Struct(right.fields)));
}

export function sourceCases({ lacks = [] }: Connector): Cases {
  const rows = films(1, 150);

  return {
    async "splits are JSON, cover each row once and work on another source"(trial) {
      await trial.write(rows);

      for (const shape of SHAPES) {
        const source = await trial.target.source();
        const { schema, splits, pushed, fingerprint } = await source.plan({ shape });
        trial.sent({ name: source.name, pushed, fingerprint }, "The source's name or plan");
        assert.equal(new Set(splits.map(({ id }) => id)).size, splits.length, "Two splits have the same id.");

        const read: Row[] = [];
        for (const split of trial.sent(splits, "A split").reverse()) {
          for await (const batch of (await trial.target.source()).read(split)) {
            assert.ok(
              sameColumns(batch.schema, schema),
              `A batch has ${batch.schema}, but the plan ${schema}.`,
            );
            read.push(...readRows(batch));
          }
        }
        trial.data.assertRows(read, rows, `The splits of the ${shape} shape`);
      }
    },

    async "the schema is that of a typed plan"(trial) {
      await trial.write(rows);

      const source = await trial.target.source();
      const [schema, plan] = [await source.schema(), await source.plan()];
      assert.ok(sameColumns(schema, plan.schema), `schema() gives ${schema}, but plan() ${plan.schema}.`);
    },

    async "pushdown never changes the answer"(trial) {
      await trial.write(rows);

      for (const [index, filter] of filterSamples(trial.data.path).entries()) {
        const passes = compileFilters([filter], trial.data.schema);
        const read = await trial.read({ filters: [filter], shape: SHAPES[index % SHAPES.length] });
        const expected = rows.filter((row) => passes(trial.data.laidOut(row)));
        trial.data.assertRows(read, expected, `The filter ${JSON.stringify(filter)}`);
      }
    },

    async "a limit counts the rows that pass the filters"(trial) {
      await trial.write(rows);
      const filters = [{ op: "ends_with", column: trial.data.path("title"), value: "lien" }] as const;
      const passing = rows.filter((row) => String(row.title).endsWith("lien"));

      for (const limit of [1, 20, 1000]) {
        assert.equal(
          (await trial.read({ limit })).length,
          Math.min(limit, rows.length),
          `A limit of ${limit} gave another count.`,
        );

        const read = await trial.read({ filters, limit });
        const ids = new Set(read.map(({ id }) => id));
        assert.equal(
          read.length,
          Math.min(limit, passing.length),
          `A limit of ${limit} with a filter gave another count.`,
        );
        trial.data.assertRows(
          read,
          passing.filter(({ id }) => ids.has(id)),
          "A limit with a filter",
        );
      }
    },

    async "a count is exact, applies the filters and ignores the limit"(trial) {
      await trial.write(rows);
      const source = await trial.target.source();
      if (!source.count) skip("The source has no count method.");
      let answered = false;

      const assertCount = async (request: ScanRequest, expected: number) => {
        const count = await source.count?.(request);
        if (count === undefined) return;
        answered = true;
        assert.equal(
          count,
          expected,
          `The count for ${JSON.stringify(request)} is ${count}, not ${expected}.`,
        );
      };

      await assertCount({}, rows.length);
      await assertCount({ limit: 7 }, rows.length);
      for (const filter of filterSamples(trial.data.path)) {
        const passes = compileFilters([filter], trial.data.schema);
        await assertCount(
          { filters: [filter] },
          rows.filter((row) => passes(trial.data.laidOut(row))).length,
        );
      }
      if (!answered) skip("The source can count its rows only by reading them.");

      // A job counts before and after it reads, to learn whether the rows have changed meanwhile.
      if (lacks.includes("overwrite")) return;
      await trial.write(rows.slice(0, 20), { mode: "overwrite" });
      await assertCount({}, 20);
    },

    async "a source whose rows are unchanged confirms a resume"(trial) {
      await trial.write(rows);
      const source = await trial.target.source();
      if (!source.confirmResume) skip("The source has no confirmResume method.");

      const { splits } = await (await trial.target.source()).plan({ resumable: true });
      await source.confirmResume({ splits: trial.sent(splits, "A split"), changed: false });
    },

    async "columns can be selected, also without those that a filter tests"(trial) {
      await trial.write(rows);
      const { path, laidOut } = trial.data;
      const wanted = rows
        .filter(({ year }) => year === 1995)
        .map(({ id, title }) => laidOut({ id, title } as Row));

      for (const shape of SHAPES) {
        const filters = [{ op: "=", column: path("year"), value: 1995 }] as const;
        const read = await trial.read({ columns: [path("title"), "id"], filters, shape });

        read.sort((left, right) => Number(left.id) - Number(right.id));
        const difference = findDifference(wanted, read, { absentIsNull: true });
        assert.ok(!difference, `The selected columns of the ${shape} shape differ at ${difference}.`);
      }
      await trial.assertFails(trial.read({ columns: ["no_such_column"] }), "Selecting an unknown column");
    },

    async "a read can stop early"(trial) {
      await trial.write(rows);

      const source = await trial.target.source();
      for (const split of (await source.plan()).splits) {
        for await (const _batch of source.read(split)) break;
      }
      await trial.assertHolds(rows, "A read after one that stopped early");
    },

    async "an aborted read fails, and never ends short"(trial) {
      await trial.write(rows);
      const signal = AbortSignal.abort();
      const source = await trial.target.source();
      const { splits } = await source.plan();

      const readAll = async () => {
        for (const split of splits) await rowsOf(source.read(split, { signal }));
      };
      await trial.assertFails(readAll(), "A read with an aborted signal", "aborted");

      for (const split of splits) {
        const { length } = await rowsOf(source.read(split));
        const controller = new AbortController();
        let count = 0;

        const reading = (async () => {
          for await (const batch of source.read(split, { signal: controller.signal })) {
            count += batch.numRows;
            controller.abort();
          }
        })();
        await reading.catch(() => {});
        if (count < length)
          await trial.assertFails(reading, "A read that was aborted before its end", "aborted");
      }
    },

    async "a cursor, if the source gives one, leads to the rest of the split"(trial) {
      await trial.write(rows);
      const source = await trial.target.source();
      let cursorCount = 0;

      for (const split of (await source.plan({ resumable: true })).splits) {
        const read: Row[] = [];
        const places: { cursor: PlainJson; rowsBefore: number }[] = [];
        let cursor: PlainJson | undefined;

        for await (const batch of source.read(split, { onCursor: (next) => (cursor = next) })) {
          read.push(...readRows(batch));
          if (cursor !== undefined)
            places.push({ cursor: trial.sent(cursor, "A cursor"), rowsBefore: read.length });
          cursor = undefined;
        }

        for (const { cursor, rowsBefore } of new Set([...places.slice(0, 2), ...places.slice(-1)])) {
          const rest = await rowsOf((await trial.target.source()).read(split, { cursor }));
          const difference = findDifference(read.slice(rowsBefore), rest);
          assert.ok(!difference, `From the cursor ${stringifyJson(cursor)} the rows differ${difference}.`);
        }
        cursorCount += places.length;
      }
      if (cursorCount === 0) skip("The source gives no cursors.");
    },

    async "a fingerprint, if the plan has one, stands for the rows and their order"(trial) {
      await trial.write(rows);
      const plan = async () => (await trial.target.source()).plan({ resumable: true });
      const { fingerprint, splits } = await plan();
      if (fingerprint === undefined) skip("The plan has no fingerprint.");

      assert.equal(
        (await plan()).fingerprint,
        fingerprint,
        "The fingerprint changed, though the rows did not.",
      );
      for (const split of splits) {
        const read = async () => rowsOf((await trial.target.source()).read(split));
        assert.ok(!findDifference(await read(), await read()), "A split gave its rows in another order.");
      }

      if (lacks.includes("change_detection") || lacks.includes("overwrite")) return;
      await trial.write(films(1, 20), { mode: "overwrite" });
      assert.notEqual(
        (await plan()).fingerprint,
        fingerprint,
        "The rows changed, but the fingerprint did not.",
      );
    },

    async "reading a target that does not exist fails"(trial) {
      await trial.assertFails(trial.read(), "Reading a missing target", "not_found");
    },

    async "a row that cannot be read, if there can be one, is an error or a reject"(trial) {
      if (!trial.target.damage) skip("The target has no damage method.");
      await trial.write(rows);
      await trial.target.damage();
      await trial.assertFails(trial.read(), "Reading a damaged row without onReject");

      const rejects: Reject[] = [];
      const read = await trial.read({ onReject: (reject) => rejects.push(reject) });
      trial.data.assertRows(read, rows, "The good rows");
      assert.equal(rejects.length, 1, `One row was damaged, but ${rejects.length} were rejected.`);
      assert.ok(rejects[0]?.reason && rejects[0].row >= 1, "A reject needs its row's number and a reason.");
    },
  };
}
