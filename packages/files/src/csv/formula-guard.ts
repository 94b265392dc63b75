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
