import type { Notice } from "@vecferry/core";
import type { Findings } from "../verify/verification.ts";

/** No row is in two of these counts. In a dry run they say what a real run would do. */
export interface SyncCounts {
  /** Rows that the target lacked. */
  added: number;
  /** Rows that differed. */
  changed: number;
  /** Rows that only the target had, and that were deleted. */
  deleted: number;
  /** Rows that only the target has, and that stay. */
  extra: number;
  unchanged: number;
  /** Source rows that could not be read or stored. */
  rejected: number;
  /** Source rows that gave way to a later row with the same id. */
  merged: number;
}

/** One comparison of the two sides, with the writes that it led to. */
export interface SyncPass extends SyncCounts {
  /** Counted from 1. */
  pass: number;
  /** Present if the pass read only the rows whose `since_field` has this value or a later one. */
  since?: string | number | bigint;
  /** The first ids of each kind. `extra` has those that only the target had, whether or not they were deleted. */
  first: Record<"added" | "changed" | "extra", Findings["first"]>;
  notices: Notice[];
  seconds: number;
}

/** `added`, `changed` and `deleted` are sums over all passes. The other counts are those of the latest. */
export interface SyncResult extends SyncCounts, Pick<SyncPass, "first" | "notices" | "seconds"> {
  passes: number;
  /** The last pass found nothing to write or delete, no extra row and no bad row. */
  equal: boolean;
  /** The file that holds the rejected rows. */
  rejects?: string;
}
