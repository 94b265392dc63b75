import { LIMITS } from "../limits.ts";
import type { FoundList } from "./list-finder.ts";

/**
 * The text of a record with a short stand-in for each of its lists. It is undefined if the record must be read whole:
 * it has no lists, it may not be UTF-8, or it is so long that its values must be counted.
 * @internal
 */
export function textAround(
  bytes: Buffer,
  lists: readonly FoundList[],
  standIn: (list: FoundList, index: number) => string,
): string | undefined {
  if (lists.length === 0 || bytes.length > LIMITS.rowValues) return undefined;

  let text = "";
  let at = 0;
  for (const [index, list] of lists.entries()) {
    text += bytes.toString("utf8", at, list.start) + standIn(list, index);
    at = list.end;
  }
  text += bytes.toString("utf8", at);
  return text.includes("\ufffd") ? undefined : text;
}
