import { fieldKind, NoticeLog, type Reject, type Row, readRows, rejectError } from "@vecferry/core";
import { openPreview, openSource } from "@vecferry/locator";
import { previewRows } from "@vecferry/pipeline";
import { EXIT } from "../exit-code.ts";
import { connectorOptions, type Run } from "../flags.ts";
import { checkingNames } from "../open-places.ts";
import { readRowOptions } from "../row-options.ts";
import { jsonText } from "../terminal/json-text.ts";
import { tellNotices } from "../terminal/notice-lines.ts";
import { print, tell, warn } from "../terminal/output.ts";
import { tableLines } from "../terminal/table.ts";

const DEFAULT_ROWS = 10;
/** A few bad rows are pointed out and passed over. More mean that the input is misread. */
const MAX_REJECTS = 5;
/** A pipe has no width, but a document in one cell would still bury the table. */
const PIPED_WIDTH = 240;

export const run: Run = async ([locator = ""], flags, signal) => {
  const { limit = DEFAULT_ROWS, ...wanted } = (await readRowOptions(flags)).rows;
  const options = connectorOptions(flags, "from");

  // A preview may know only the columns of the first rows, so it cannot serve flags that name others.
  const namesColumns = wanted.filters ?? wanted.columns ?? wanted.rename ?? wanted.drop;
  const source = await (namesColumns ? openSource(locator, options) : openPreview(locator, options, limit));

  const log = new NoticeLog({});
  const rows: Row[] = [];
  let names: string[] = [];
  let rejected = 0;

  const onReject = (reject: Reject) => {
    if (!wanted.filters && reject.row > limit + rejected) return;
    if (++rejected > MAX_REJECTS) throw rejectError(reject);
    warn(rejectError(reject).message);
  };

  const from = checkingNames(source, wanted);
  const listeners = { signal, onReject, onNotice: log.report };
  const { batches } = await previewRows({ from, ...wanted, limit, shape: "open", ...listeners });

  for await (const batch of batches) {
    if (batch.numRows === 0) continue;
    names = batch.schema.fields.filter((field) => fieldKind(field) !== "rest").map(({ name }) => name);
    if (flags.json) await print(readRows(batch).map(jsonText).join("\n"));
    else for (const row of readRows(batch)) rows.push(row);
  }

  if (rows.length > 0) {
    await print(tableLines(rows, names, { fit: process.stdout.columns || PIPED_WIDTH }).join("\n"));
  } else if (!flags.json) {
    tell("No rows.");
  }
  tellNotices(log.notices());
  return rejected > 0 ? EXIT.rejects : EXIT.done;
};
