import type { JsonObject } from "../../values/value.ts";
import type { Session } from "../connection.ts";
import type { ShardKey } from "../point.ts";
import { hasCode, ifWithheld } from "../server-error.ts";
import type { Reader } from "./wire.ts";

/** The number of points, or undefined if strict mode or a gateway refuses to count them, or counting takes too long. */
export function countPoints(
  { options: { collection, consistency } }: Reader,
  { api }: Session,
  { exact = true, ...which }: { filter?: JsonObject; shardKey?: ShardKey; exact?: boolean } = {},
): Promise<number | undefined> {
  return api.count(collection, { ...which, exact, consistency }).catch((error: unknown) => {
    const tooSlow = which.filter !== undefined && hasCode(error, "timeout");
    return tooSlow || hasCode(error, "refused", "too_large") ? undefined : ifWithheld(error);
  });
}
