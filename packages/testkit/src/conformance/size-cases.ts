import assert from "node:assert/strict";
import { BATCH_TARGET, buildBatch, type Row, writeJob } from "@vecferry/core";
import type { Connector } from "./connector.ts";
import { films } from "./dataset.ts";
import { type Cases, rowsOf, type Trial } from "./trial.ts";

const FULL_BATCH = BATCH_TARGET.rows;
const MORE_THAN_A_BATCH = FULL_BATCH + 37;
/** A source that plans more splits than this would need too many rows to fill them all. */
const MOST_SPLITS_TO_FILL = 16;

export function sizeCases({ lacks = [] }: Connector): Cases {
  return {
    async "several full batches arrive, and a split is read past its first batch"(trial) {
      const { splits, longest } = await writeAndReadBatches(trial, 3, "error");

      // A source that stops after one batch shows its fault only on a split that is longer than that.
      if (longest <= FULL_BATCH && splits <= MOST_SPLITS_TO_FILL && !lacks.includes("overwrite")) {
        await writeAndReadBatches(trial, splits + 1, "overwrite");
      }
    },

    async "a batch may be empty, or a slice of a larger one"(trial) {
      const { schema, laidOut } = trial.data;
      const rows = films(1, 40);
      const whole = buildBatch(schema, rows.map(laidOut));

      const batches = [
        buildBatch(schema, []),
        whole.slice(3, 14),
        buildBatch(schema, []),
        whole.slice(14, 37),
      ];
      await writeJob(await trial.target.sink(), schema, batches, { mode: "error" });
      await trial.assertHolds(rows.slice(3, 37));
    },
  };
}

/** Writes full batches, of which the last is larger than any that a source should cut, and reads every split. */
async function writeAndReadBatches(trial: Trial, count: number, mode: "error" | "overwrite") {
  const { schema, laidOut } = trial.data;
  const rows = films(1, count * MORE_THAN_A_BATCH);
  const batches = Array.from({ length: count }, (_, at) =>
    buildBatch(
      schema,
      rows.slice(at * FULL_BATCH, at === count - 1 ? undefined : (at + 1) * FULL_BATCH).map(laidOut),
    ),
  );

  const { written } = await writeJob(await trial.target.sink(), schema, batches, { mode });
  assert.equal(written, rows.length, `${rows.length} rows were given, but ${written} counted as written.`);

  const source = await trial.target.source();
  const read: Row[][] = [];
  for (const split of (await source.plan()).splits) read.push(await rowsOf(source.read(split)));
  trial.data.assertRows(read.flat(), rows);

  const counted = (await source.count?.()) ?? rows.length;
  assert.equal(counted, rows.length, `The source counts ${counted} of ${rows.length} rows.`);
  return { splits: read.length, longest: Math.max(...read.map(({ length }) => length)) };
}
