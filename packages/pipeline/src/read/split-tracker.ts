import type { PlainJson } from "@vecferry/core";
import type { SplitCounts } from "../progress.ts";
import { freshState, type ReadPosition, type RejectStage, type SplitState } from "./split-state.ts";

/** One batch of the source, between two positions. */
export interface BatchRange {
  from: ReadPosition;
  to: ReadPosition;
  /** The index in the source's batch of each row sent, unless they are the same. */
  origins?: readonly number[];
  /** The numbers of the rows that the source rejected on the way. */
  rejectedRows: readonly number[];
}

/** Bounds memory under a sink that confirms nothing until it commits. */
const MAX_UNCONFIRMED_BATCHES = 1024;

/** The number in its split of the row at `index` of a source's batch. Rejected rows count too. */
export function rowNumber(
  { from, rejectedRows }: Pick<BatchRange, "from" | "rejectedRows">,
  index: number,
): number {
  let number = from.read + from.rejects.source + index + 1;
  for (const rejected of rejectedRows) if (rejected <= number) number++;
  return number;
}

/** Ties the rows that a sink speaks of to their places in the source. It works by the batch, never by the row. */
export class SplitTracker {
  private readonly unconfirmed: BatchRange[] = [];
  private readonly rejectsPastHandled: Set<number>;
  private sent: number;

  constructor(
    private readonly state: SplitState = freshState(),
    /** The split may be resumed in the middle. */
    private readonly resumable = false,
  ) {
    this.rejectsPastHandled = new Set(state.rejectsPastHandled);
    this.sent = state.handled;
  }

  get handled(): number {
    return this.state.handled;
  }

  get result(): SplitState["result"] {
    return this.state.result;
  }

  /** Where reading starts, or would start again. */
  get position(): ReadPosition {
    return this.state.position;
  }

  get recordedRejects(): Readonly<SplitState["recordedRejects"]> {
    return this.state.recordedRejects;
  }

  /** Confirmed rows that were stored, not rejected. */
  get stored(): number {
    const { result, handled, recordedRejects } = this.state;
    return result?.written ?? handled - (recordedRejects.sink - this.rejectsPastHandled.size);
  }

  counts(written = this.stored): SplitCounts {
    const { source, transform, sink } = this.state.recordedRejects;
    return { read: this.sent, written, rejected: source + transform + sink };
  }

  add(batch: BatchRange): void {
    this.sent = Math.max(this.sent, batch.to.sent);
    if (this.unconfirmed.push(batch) > MAX_UNCONFIRMED_BATCHES) this.unconfirmed.shift();
    this.confirm(this.state.handled);
  }

  confirm(handled: number): void {
    if (handled > this.state.handled) {
      this.state.handled = handled;
      for (const row of this.rejectsPastHandled) if (row <= handled) this.rejectsPastHandled.delete(row);
    }

    for (let next = this.unconfirmed[0]; next && next.to.sent <= handled; next = this.unconfirmed[0]) {
      this.state.position = next.to;
      this.unconfirmed.shift();
    }
  }

  finish(result: NonNullable<SplitState["result"]>): void {
    this.confirm(this.sent);
    this.state.result = result;
  }

  /** Keeps what the sink noted when the finished split was written again. */
  replaceSinkState(state: PlainJson | undefined): void {
    if (this.state.result) this.state.result = { ...this.state.result, state };
  }

  /** The number in the split of the row that a sink numbers `row`. */
  sourceRow(row: number): number {
    const batch = this.unconfirmed.find(({ from, to }) => from.sent < row && row <= to.sent);
    if (!batch) return row;

    const index = row - batch.from.sent - 1;
    return rowNumber(batch, batch.origins?.[index] ?? index);
  }

  /** Whether an earlier attempt recorded this reject: the nth of its stage, or the sink's of row n. */
  isRecorded(stage: RejectStage | "sink", n: number): boolean {
    return stage === "sink" ? this.rejectsPastHandled.has(n) : n <= this.state.recordedRejects[stage];
  }

  recordReject(stage: RejectStage | "sink", n: number): void {
    this.state.recordedRejects[stage]++;
    if (stage === "sink" && this.resumable && n > this.state.handled) this.rejectsPastHandled.add(n);
  }

  /** What a later attempt may rely on; undefined when it has to start the split over. */
  snapshot(): SplitState | undefined {
    const { state } = this;
    if (!state.result && !this.resumable) return undefined;
    return {
      ...state,
      recordedRejects: { ...state.recordedRejects },
      rejectsPastHandled: [...this.rejectsPastHandled],
    };
  }
}
