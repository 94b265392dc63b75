import {
  type Leftover,
  type NoticeHandler,
  type PlainJson,
  type Reject,
  type Source,
  type Split,
  sliceRows,
  throwIfAborted,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { type Ledger, positionOf, type Stage } from "./ledger.ts";
import type { Transformer } from "./transform.ts";

/** What happens to rows between a source and a sink. All the splits of a job share one. */
export interface Route {
  from: Source;
  leftover: Leftover;
  transformer?: Transformer;
  /** Rows that the limit still allows. Splits spend it one after the other. */
  budget: { rows: number };
  signal?: AbortSignal;
  onNotice?: NoticeHandler;
}

const MAX_HELD = 10_000;

/** Receives the nth reject of a stage, numbered as a row of the split. */
export type StageRejectHandler = (reject: Reject, stage: Stage, nth: number) => unknown;

/** The rows of a split as its sink gets them, from the first that the ledger does not show as handled. */
export async function* readSplit(
  { from, leftover, transformer, budget, signal, onNotice }: Route,
  split: Split,
  ledger: Ledger,
  onReject: StageRejectHandler,
): AsyncGenerator<RecordBatch> {
  const resumeAt = ledger.handled;
  let mark = ledger.mark;
  if (budget.rows <= 0) return;

  // A source that cannot seek gives its first rows and rejects again.
  const seeks = mark.cursor !== undefined;
  let repeated = seeks ? 0 : mark.read;
  const rejects = { ...mark.rejects, source: seeks ? mark.rejects.source : 0 };
  let cursor: PlainJson | undefined;
  let gaps: number[] = [];

  // A source reads whole batches, so under a limit it may reject rows that the job never comes to.
  const held: [Reject, number][] = [];
  const release = async (before = Infinity) => {
    for (const [reject, nth] of held.splice(0))
      if (reject.row < before) await onReject(reject, "source", nth);
  };

  const batches = from.read(split, {
    signal,
    onNotice,
    cursor: mark.cursor,
    onCursor(next) {
      cursor = next;
    },
    onReject(reject) {
      if (++rejects.source > mark.rejects.source) gaps.push(reject.row);
      held.push([reject, rejects.source]);
      return budget.rows === Infinity || held.length >= MAX_HELD ? release() : undefined;
    },
  });

  for await (const given of batches) {
    throwIfAborted(signal);
    const passedOver = Math.min(repeated, given.numRows);
    repeated -= passedOver;
    if (passedOver === given.numRows) continue;

    const fresh = sliceRows(given, passedOver);
    const filtered = leftover.apply(fresh);
    const taken = sliceRows(filtered.batch, 0, budget.rows);
    budget.rows -= taken.numRows;

    const place = { from: mark, gaps };
    const origin = (index: number) => filtered.kept?.[index] ?? index;
    await release(budget.rows > 0 ? Infinity : positionOf(place, origin(taken.numRows - 1)));

    const output = await transformer?.apply(taken, (reject) => {
      const row = positionOf(place, origin(reject.row - 1));
      return onReject({ ...reject, row }, "transform", ++rejects.transform);
    });
    const batch = output?.batch ?? taken;

    const confirmed = Math.max(0, resumeAt - mark.sent);
    mark = {
      cursor,
      read: mark.read + fresh.numRows,
      taken: mark.taken + taken.numRows,
      sent: mark.sent + batch.numRows,
      rejects: { ...rejects },
    };
    ledger.add({ ...place, to: mark, origins: output ? output.origins.map(origin) : filtered.kept });
    [cursor, gaps] = [undefined, []];

    if (confirmed < batch.numRows) yield sliceRows(batch, confirmed);
    if (budget.rows <= 0) return;
  }
  throwIfAborted(signal);
  await release();
}
