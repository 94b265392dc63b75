// Rows without a schema travel as JSON text, and whoever reads them would convert their vectors a second time, on the
// calling thread. So a source may leave the floats that it has beside the text. The text stays whole, and a column
// that was copied or sent to another process is simply parsed.
import type { Data } from "apache-arrow";
import { type FloatListForm, parseJson } from "../values/parse-json.ts";
import type { Json } from "../values/value.ts";

/**
 * Valid JSON text in which `LIST_MARK` stands for each of these lists.
 * @internal
 */
export interface MarkedJson {
  text: string;
  lists: Float64Array[];
}

/** For the bytes of a column, its rows by the byte at which they start. */
const columns = new WeakMap<Uint8Array, ReadonlyMap<number, MarkedJson>>();

/**
 * Keeps the marked text of some rows of a JSON column, for as long as the column lives.
 * @internal
 */
export function keepParsedAhead({ values }: Data, rowsByStart: ReadonlyMap<number, MarkedJson>): void {
  if (rowsByStart.size > 0) columns.set(values, rowsByStart);
}

/** Gives what parsing a slot's text would give, if its lists were kept. */
export function parsedAheadReader(
  data: Data,
  floatLists?: FloatListForm,
): ((index: number) => Json | undefined) | undefined {
  const rows = columns.get(data.values);
  if (!rows) return undefined;

  return (index) => {
    const row = rows.get(data.valueOffsets[index]);
    return row && parseJson(row.text, { nonFinite: true, floatLists, markedLists: row.lists });
  };
}
