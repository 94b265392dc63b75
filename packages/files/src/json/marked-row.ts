import {
  type FloatListForm,
  isRecord,
  LIST_MARK,
  type MarkedJson,
  parseJson,
  type Row,
  textAround,
} from "@vecferry/core";
import type { TextRecord } from "../text/cut-records.ts";
import { REJECT_KEY } from "./parse-row.ts";

const QUOTE = 0x22;

/**
 * Parses a row around the lists of floats that were found in it, which saves decoding and reading nearly all its
 * bytes. It gives undefined for anything but a good row, and the plain parser then has the last word.
 */
export function parseMarkedRow(
  { bytes, lists: found = [] }: TextRecord,
  floatLists: FloatListForm,
): { row: Row; marked: MarkedJson } | undefined {
  // A list right after a quote is a vector written as text.
  const outsideText = found.filter(({ start }) => bytes[start - 1] !== QUOTE);
  const text = textAround(bytes, outsideText, () => LIST_MARK);
  if (text === undefined) return undefined;

  const lists = outsideText.map(({ floats }) => floats);
  try {
    const row = parseJson(text, { nonFinite: true, floatLists, markedLists: lists });
    return isRecord(row) && !Object.hasOwn(row, REJECT_KEY) ? { row, marked: { text, lists } } : undefined;
  } catch {
    return undefined;
  }
}
