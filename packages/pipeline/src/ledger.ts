import type { PlainJson } from "@vecferry/core";
import type { SplitCounts } from "./progress.ts";

/** Where a reject arose, before the sink. */
export type Stage = "source" | "transform";

/** A place between two batches of a split, as counts of what came before it. */
export interface Mark {
  /** The source's own note of the place, if it can seek. */
  cursor?: PlainJson;
  /** Rows that the source gave. */
  read: number;
  /** Those of them that passed the filters and the limit. */
  taken: number;
  /** Rows that went on to the sink. */
  sent: number;
  rejects: Record<Stage, number>;
}

/** What a checkpoint keeps of a split. */
export interface SplitState {
  /** The last mark before the first row that is not confirmed. */
  mark: Mark;
  /** The sink has stored or rejected this many of the rows sent. */
  handled: number;
  /** Rejects that are on file, so that meeting them again files no second copy. */
  filed: Record<Stage | "sink", number>;
  /** The sink's filed rejects past `handled`, by row. */
  ahead: number[];
  /** Present once the task has committed. */
  result?: { written: number; state?: PlainJson };
}

/** One batch of the source, between two marks. */
export interface Stretch {
  from: Mark;
  to: Mark;
  /** The index in the source's batch of each row sent, unless they are the same. */
  origins?: readonly number[];
  /** The numbers of the rows that the source rejected on the way. */
  gaps: readonly number[];
}

/** Bounds memory under a sink that confirms nothing until it commits. */
const MAX_STRETCHES = 1024;

export function freshState(): SplitState {
  return {
    mark: { read: 0, taken: 0, sent: 0, rejects: { source: 0, transform: 0 } },
    handled: 0,
    filed: { source: 0, transform: 0, sink: 0 },
    ahead: [],
  };
}

/** The number in its split of the row at `index` of a source's batch. Rejected rows count too. */
export function positionOf({ from, gaps }: Pick<Stretch, "from" | "gaps">, index: number): number {
  let position = from.read + from.rejects.source + index + 1;
  for (const gap of gaps) if (gap <= position) position++;
  return position;
}

/** Ties the rows that a sink speaks of to their places in the source. It works by the batch, never by the row. */
export class Ledger {
  private readonly stretches: Stretch[] = [];
  private readonly ahead: Set<number>;
  private sent: number;

  constructor(
    private readonly state: SplitState,
    /** The split may be resumed in the middle. */
    private readonly tracked: boolean,
  ) {
    this.ahead = new Set(state.ahead);
    this.sent = state.handled;
  }

  get handled(): number {
    return this.state.handled;
  }

  get result(): SplitState["result"] {
    return this.state.result;
  }

  /** Where reading starts, or would start again. */
  get mark(): Mark {
    return this.state.mark;
  }

  /** Confirmed rows that were stored, not rejected. */
  get stored(): number {
    return this.state.handled - (this.state.filed.sink - this.ahead.size);
  }

  counts(written = this.state.result?.written ?? this.stored): SplitCounts {
    const { source, transform, sink } = this.state.filed;
    return { read: this.sent, written, rejected: source + transform + sink };
  }

  add(stretch: Stretch): void {
    this.sent = Math.max(this.sent, stretch.to.sent);
    if (this.stretches.push(stretch) > MAX_STRETCHES) this.stretches.shift();
    this.confirm(this.state.handled);
  }

  confirm(handled: number): void {
    if (handled > this.state.handled) {
      this.state.handled = handled;
      for (const row of this.ahead) if (row <= handled) this.ahead.delete(row);
    }

    for (let next = this.stretches[0]; next && next.to.sent <= handled; next = this.stretches[0]) {
      this.state.mark = next.to;
      this.stretches.shift();
    }
  }

  finish(result: NonNullable<SplitState["result"]>): void {
    this.confirm(this.sent);
    this.state.result = result;
  }

  /** The position in the source of the row that a sink numbers `row`. */
  position(row: number): number {
    const stretch = this.stretches.find(({ from, to }) => from.sent < row && row <= to.sent);
    if (!stretch) return row;

    const index = row - stretch.from.sent - 1;
    return positionOf(stretch, stretch.origins?.[index] ?? index);
  }

  /** Whether an earlier attempt filed this reject: the nth of its stage, or the sink's of row n. */
  isFiled(stage: Stage | "sink", n: number): boolean {
    return stage === "sink" ? this.ahead.has(n) : n <= this.state.filed[stage];
  }

  file(stage: Stage | "sink", n: number): void {
    this.state.filed[stage]++;
    if (stage === "sink" && this.tracked && n > this.state.handled) this.ahead.add(n);
  }

  /** What a later attempt may rely on; undefined when it has to start the split over. */
  snapshot(): SplitState | undefined {
    if (!this.state.result && !this.tracked) return undefined;
    return { ...this.state, filed: { ...this.state.filed }, ahead: [...this.ahead] };
  }
}
