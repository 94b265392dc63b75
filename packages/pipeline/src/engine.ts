import type { ColumnPath, Filter, Job, NoticeReport, Split, TaskResult } from "@vecferry/core";
import type { RejectLimit } from "./reject-limit.ts";

/** What all the tasks of a copy share. It holds no secret, and survives `stringifyJson` and `parseJson`. */
export interface Recipe {
  /** The plan's schema, from `encodeSchema`. */
  schema: string;
  /** The filters that the source left undone. */
  filters: readonly Filter[];
  columns?: readonly ColumnPath[];
  /** The options `rename`, `drop` and `set`, as exact JSON text. */
  reshaping?: string;
  /** Present if the job has a transform: the schema of its output, and whether its first rows decided that. */
  transform?: { schema?: string; isGuess: boolean };
  job: Job;
  strict?: boolean;
  maxRejects?: RejectLimit;
  /** The rows a second of the whole job, and the number of its splits. */
  rate?: { rowsPerSecond: number; splits: number };
  /** The job counts merged rows, so it needs the ids that each task stores. */
  wantsIds?: boolean;
}

/** How far one attempt at a split has come. */
export interface SplitProgress {
  /** Rows handed to the target. */
  read: number;
  /** Rows that the target has confirmed. */
  written: number;
}

/** What `runSplit` returns, as plain JSON. An engine passes it back whole; what is missing is not checked. */
export interface SplitResult extends TaskResult {
  rejected?: number;
  /** The source's rows that passed the filters. */
  taken?: number;
  /** The rejects that came from the source. */
  unreadable?: number;
  /** How many of the written rows the sink gave an id for. */
  idCount?: number;
  /** Those ids, unless they went to `onIds`. */
  ids?: string[];
  notices?: NoticeReport[];
}

export interface EngineWork {
  recipe: Recipe;
  splits: readonly Split[];
  signal: AbortSignal;
  /** Takes totals, not increments, so a retried task may simply report again. */
  onProgress(splitId: string, progress: SplitProgress): void;
  /** Takes what `runSplit` gave to its `onIds`, in any order and from any attempt, before `run` resolves. */
  onIds?(splitId: string, ids: string): void;
}

/**
 * Runs the splits of a copy in other processes, each with `runSplit`. Planning, `begin`, `commit` and `verify`
 * stay with `copy`. An engine is made with whatever lets it open the same source and sink over there.
 */
export interface Engine {
  /** For messages, such as `Spark`. */
  readonly name: string;
  /** Its tasks give `runSplit` the same transform as `copy` has. Otherwise a transform is refused. */
  readonly hasTransform?: boolean;
  /** Called before the target is touched, to refuse what cannot work. */
  check?(options: { signal: AbortSignal }): Promise<void>;
  /** Resolves with one result for each split, in their order. Once it settles, no task still runs. */
  run(work: EngineWork): Promise<SplitResult[]>;
}
