import { compareIds, type PointId, type ShardKey } from "../point.ts";
import type { Selection } from "./wire.ts";

/** The points with `from <= id < to`, under each of the shard keys in turn. */
export type Range = {
  shard_keys?: ShardKey[];
  from?: PointId;
  to?: PointId;
};

/** What to scroll. Checkpoints store it. */
export type Scroll = Selection &
  Range & {
    page_size: number;
    limit?: number;
    /** The most points to ask for, which is how `max_pages` limits a read. */
    max_asked?: number;
  };

/** Where a scroll of a range goes on. Checkpoints store it. */
export type Position = {
  /** An index into the range's shard keys. */
  key: number;
  offset?: PointId;
  /** Points read so far. */
  points: number;
  /** Points asked for so far. */
  asked: number;
};

export function firstPosition({ from }: Scroll): Position {
  return { key: 0, offset: from, points: 0, asked: 0 };
}

/** The most points that the scroll may still ask for. It is 0 at the end. */
export function pointsLeft(
  { shard_keys, limit = Infinity, max_asked = Infinity }: Scroll,
  at: Position,
): number {
  return at.key < (shard_keys?.length ?? 1) ? Math.min(limit - at.points, max_asked - at.asked) : 0;
}

/** The position after a page that asked for `asked` points, gave `read` of them, and is followed by the id `next`. */
export function positionAfter(
  { from, to }: Scroll,
  at: Position,
  { asked, read, next }: { asked: number; read: number; next: PointId | undefined },
): Position {
  const points = at.points + read;
  const endsKey = next === undefined || (to !== undefined && compareIds(next, to) >= 0);
  if (endsKey) return { key: at.key + 1, offset: from, points, asked: at.asked + read };
  return { key: at.key, offset: next, points, asked: at.asked + asked };
}
