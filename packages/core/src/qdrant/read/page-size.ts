import { hasCode } from "../server-error.ts";

/** How many points to ask for: as many as the options allow, fewer when points are large or the server refuses. */
export class PageSize {
  points: number;

  constructor(
    private ceiling: number,
    private readonly targetBytes: number,
  ) {
    this.points = ceiling;
  }

  /** Takes the size of an answer to a request for `asked` points as a guide to the next. */
  adjust(asked: number, bytes: number): void {
    const fitting = Math.floor((asked * this.targetBytes) / (bytes + 1));
    this.points = Math.max(1, Math.min(this.ceiling, fitting));
  }

  /** Lowers the size for good if `error` says that a page was too large, and returns whether it did. */
  shrinkAfter(error: unknown, asked: number): boolean {
    if (!hasCode(error, "too_large") || asked === 1) return false;

    const allowed = Number(/Limit exceeded \d+ > (\d+)/.exec(error.message)?.[1] ?? Infinity);
    this.ceiling = Math.max(1, allowed < asked ? allowed : asked >> 2);
    this.points = this.ceiling;
    return true;
  }
}
