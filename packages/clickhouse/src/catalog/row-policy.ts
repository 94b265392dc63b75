import type { Connection } from "../client/connection.ts";
import { quoteTable, type TableName } from "../sql-text.ts";

/** The lines of EXPLAIN by which versions and engines show a policy. */
const POLICY_STEP = /Row.level (security )?filter|Prewhere filter|^\W*Filter$/;

/** Whether a row policy applies to this user's reads of a table or view. It is false if the user may not read that. */
export async function hasRowPolicy(
  connection: Connection,
  table: TableName,
  signal?: AbortSignal,
): Promise<boolean> {
  // system.row_policies takes a grant of its own, while a policy shows as a filter in the plan of any query.
  const plan = await connection.rowsIfAllowed<"explain">({
    sql: `EXPLAIN actions = 1 SELECT 1 FROM ${quoteTable(table)}`,
    // These make a view's own condition or join look like a policy. For a user who cannot change them, it may.
    wishes: { optimize_move_to_prewhere: "0", enable_join_runtime_filters: "0" },
    signal,
  });
  return plan?.some(({ explain }) => POLICY_STEP.test(explain)) ?? false;
}
