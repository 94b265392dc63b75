import { type Split, VecferryError } from "@vecferry/core/connector";
import type { SharedSnapshot } from "./snapshot-holder.ts";

export const SPLIT_VERSION = 1;

/** A split as plans give it and checkpoints keep it. */
export type PostgresSplit = {
  id: string;
  version: number;
  columns: string[];
  /** SQL conditions that its rows meet: the pushed filters, and the bounds of its share. */
  conditions: string[];
  /** The rows come in the order of the primary key, and each batch has a cursor. */
  ordered: boolean;
  limit: number | null;
  /** The relation's `layoutDigest` when the plan was made. */
  layout: string;
  /** Null if the plan has only this split. */
  snapshot: SharedSnapshot | null;
};

/** The place after a row: its key as text, and the number of rows of the split up to it. */
export type Cursor = { key: string[]; rows: number };

export function toPostgresSplit(split: Split): PostgresSplit {
  if (split.version === SPLIT_VERSION) return split as PostgresSplit;
  throw new VecferryError(
    "unsupported",
    `The split is of version ${split.version}; upgrade vecferry to read it.`,
  );
}

export function whereClause(conditions: readonly string[]): string {
  return conditions.length === 0 ? "" : ` WHERE ${conditions.join(" AND ")}`;
}
