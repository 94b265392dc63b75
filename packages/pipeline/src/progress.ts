import type { SplitProgress } from "./engine.ts";

export interface Progress extends SplitProgress {
  /** `verify` reads both sides, and `compare` pairs their rows. In each, `read` counts the rows of both. */
  phase: "copy" | "verify" | "compare";
  rejected: number;
  /** The source's estimate of what `read` will reach. It may be wrong. */
  total?: number;
  /** A short line about a step that moves no rows, such as waiting for an index. */
  status?: string;
}

export interface SplitCounts extends SplitProgress {
  rejected: number;
}

/** Sums the counts of all splits, at a cost that does not grow with their number. */
export class JobCounts {
  readonly sum: SplitCounts = { read: 0, written: 0, rejected: 0 };
  private readonly splits = new Map<string, SplitCounts>();

  set(splitId: string, counts: SplitCounts): void {
    const before = this.splits.get(splitId);
    this.splits.set(splitId, counts);

    for (const key of ["read", "written", "rejected"] as const) {
      this.sum[key] += counts[key] - (before?.[key] ?? 0);
    }
  }
}
