import type { ReadContext } from "../format.ts";
import { notices } from "../notices.ts";

/** Text that a spreadsheet would run, or that reads as such text behind guards of its own. */
const RISKY = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^-\d+(\.\d+)?$/;

/** Puts an apostrophe, the spreadsheets' mark for text, before a formula. */
export function guardFormula(text: string): string {
  return RISKY.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text[0] === "'" && RISKY.test(text) ? text.slice(1) : text;
}

/** Another tool's text may start with an apostrophe of its own, so removing one by default is a change. */
export function reportUnguarded(file: string, cells: number, { settings, notify }: ReadContext): void {
  if (!settings.guardIsAssumed) return;

  const message = `${file}: the apostrophe before text such as '=1+1 or '@name is taken for a spreadsheet's guard, and removed.`;
  const remedy = "Set guard_formulas=false to keep it, or guard_formulas=true to confirm it.";
  notify(notices.formula_guard_removed(`${message} ${remedy}`, cells));
}
