import {
  type Expectation,
  type NoticeHandler,
  type Plan,
  type Reject,
  rowReader,
  type Split,
  toReject,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { readPlan } from "../read/read-plan.ts";
import type { RowReading } from "../read/row-reading.ts";
import type { RowsRead } from "../source-count.ts";
import type { FindingList } from "./comparison.ts";
import { RowEncoder } from "./row-bytes.ts";
import type { Spill } from "./spill.ts";

interface Side {
  form: "expected" | "actual";
  /** It gets each batch, of which the first is the sample. */
  expectation(batch: RecordBatch): Promise<Expectation>;
  spill: Spill;
  /** Takes the rows that cannot be read or stored, and so have no counterpart. */
  bad: FindingList;
  onRows(rows: number): Promise<void>;
  onNotice: NoticeHandler;
}

/** Reads a whole side of a comparison into its spill. `rows` counts the bad rows too. */
export async function spillSide(
  reading: RowReading,
  plan: Plan,
  side: Side,
): Promise<RowsRead & { rows: number }> {
  const encoder = new RowEncoder();
  const counts = { rows: 0, taken: 0, unreadable: 0 };

  const addBad = ({ row, location, column, reason }: Reject, split: Split) => {
    const id = location ?? `row ${row}${plan.splits.length > 1 ? ` of split ${split.id}` : ""}`;
    side.bad.add(counts.rows++, () => ({
      id,
      detail: column === undefined ? reason : `${column}: ${reason}`,
    }));
  };

  const batches = readPlan(reading, plan.splits, {
    onNotice: side.onNotice,
    onReject(reject, split, stage) {
      if (stage === "source") counts.unreadable++;
      addBad(reject, split);
    },
    onSplitEnd(taken) {
      counts.taken += taken;
    },
  });

  for await (const { batch, split, sourceRow } of batches) {
    const rules = await side.expectation(batch);
    const read = rowReader(batch);

    for (let at = 0; at < batch.numRows; at++) {
      try {
        const row = rules[side.form](read(at));
        side.spill.add({ key: rules.key(row), row: encoder.encode(row), order: counts.rows });
        counts.rows++;
      } catch (error) {
        addBad(toReject(error, sourceRow(at), ""), split);
      }
    }
    await side.onRows(batch.numRows);
  }
  return counts;
}
