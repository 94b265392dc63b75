import { isIsoDate, literalOf, markedNumberOf, NULL_WORD } from "./cell-value.ts";

/** Also what another dialect would take for a delimiter, a comment or padding. */
const SPECIAL_CHARACTER = /[",;|\t\r\n\\]|^[\s#]|\s$/;

/** Whether a cell would not be read as one cell with these very characters, unless it is quoted. */
export function breaksCell(text: string, delimiter: string): boolean {
  return SPECIAL_CHARACTER.test(text) || text.includes(delimiter);
}

/** Whether bare text would be read as a null, a number or anything else but text. */
export function looksLikeValue(text: string): boolean {
  if (NULL_WORD.test(text) || isIsoDate(text)) return true;
  return (literalOf(text) ?? markedNumberOf(text, ",") ?? markedNumberOf(text, ".")) !== undefined;
}

/** Whether a careful writer has a reason to quote this text. A guard is no part of the text. */
export function needsQuotes(text: string, delimiter: string): boolean {
  return breaksCell(text, delimiter) || looksLikeValue(text.replace(/^'/, ""));
}
