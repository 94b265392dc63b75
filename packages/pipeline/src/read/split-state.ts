import type { NoticeReport, PlainJson } from "@vecferry/core";

/** Where a reject arose, before the sink. Reshaping counts as `transform`. */
export type RejectStage = "source" | "transform";

/** A place between two batches of a split, as counts of what came before it. */
export interface ReadPosition {
  /** The source's own note of the place, if it can seek. */
  cursor?: PlainJson;
  /** Rows that the source gave. */
  read: number;
  /** Those of them that passed the filters and the limit. */
  taken: number;
  /** Rows that went on to the sink. */
  sent: number;
  rejects: Record<RejectStage, number>;
}

/** What a checkpoint keeps of a split. */
export interface SplitState {
  /** The last position before the first row that is not confirmed. */
  position: ReadPosition;
  /** The sink has stored or rejected this many of the rows sent. */
  handled: number;
  /** How many rejects have been recorded, so that meeting them again records no second copy. */
  recordedRejects: Record<RejectStage | "sink", number>;
  /** The rows past `handled` that the sink has rejected. */
  rejectsPastHandled: number[];
  /** Stored rows whose ids were not recorded. Where it is absent, none were recorded. */
  uncounted?: number;
  /** What the source and the sink have reported about this split's rows. */
  notices?: NoticeReport[];
  /** Present once the task has committed. */
  result?: { written: number; state?: PlainJson };
}

export function freshState(): SplitState {
  return {
    position: { read: 0, taken: 0, sent: 0, rejects: { source: 0, transform: 0 } },
    handled: 0,
    recordedRejects: { source: 0, transform: 0, sink: 0 },
    rejectsPastHandled: [],
  };
}
