import type { Notice } from "@vecferry/core";
import { warn } from "./output.ts";
import { formatCount } from "./quantities.ts";

/** Prints each notice once, with its code and, if it concerns more than one thing, its count. */
export function tellNotices(notices: readonly Notice[]): void {
  const told = new Set<string>();

  for (const { code, message, count } of notices) {
    if (told.has(message)) continue;
    told.add(message);
    warn(`${message} [${code}${count > 1 ? `: ${formatCount(count)}` : ""}]`);
  }
}
