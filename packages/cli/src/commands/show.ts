import { fieldKind, type Reject, type Row, readRows, rejectError, scan } from "@vecferry/core";
import { openSource, parseLocator } from "@vecferry/locator";
import { EXIT } from "../exit-code.ts";
import { connectorOptions, type Run, readSelection } from "../flags.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print, tell, warn } from "../terminal/output.ts";
import { tableLines } from "../terminal/table.ts";

const DEFAULT_ROWS = 10;
const SAMPLE_ROWS = 10_000;
/** A few bad rows are pointed out and passed over. More mean that the input is misread. */
const MAX_REJECTS = 5;
/** A pipe has no width, but a document in one cell would still bury the table. */
const PIPED_WIDTH = 240;

export const run: Run = async ([locator = ""], flags, signal) => {
  const { limit = DEFAULT_ROWS, ...selection } = readSelection(flags);
  const options = connectorOptions(flags, "from");

  // The first rows of a large text file should not wait for a pass over all of it.
  const sampled = parseLocator(locator).connector === "files" && !selection.filters && !selection.columns;
  const source = await openSource(
    locator,
    sampled ? { sample_rows: limit + SAMPLE_ROWS, ...options } : options,
  );
  const rows: Row[] = [];
  let names: string[] = [];
  let rejected = 0;

  const onReject = (reject: Reject) => {
    if (!selection.filters && reject.row > limit + rejected) return;
    if (++rejected > MAX_REJECTS) throw rejectError(reject);
    warn(rejectError(reject).message);
  };

  for await (const batch of scan(source, { ...selection, limit, shape: "open", signal, onReject })) {
    names = batch.schema.fields.filter((field) => fieldKind(field) !== "rest").map(({ name }) => name);
    if (flags.json) await print(readRows(batch).map(jsonText).join("\n"));
    else for (const row of readRows(batch)) rows.push(row);
  }

  if (rows.length > 0)
    await print(tableLines(rows, names, { fit: process.stdout.columns || PIPED_WIDTH }).join("\n"));
  else if (!flags.json) tell("No rows.");
  return rejected > 0 ? EXIT.rejects : EXIT.done;
};
