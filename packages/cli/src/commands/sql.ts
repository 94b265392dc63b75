import { type Row, readRows } from "@vecferry/core";
import { openCatalog } from "@vecferry/locator";
import { EXIT } from "../exit-code.ts";
import { connectorOptions, type Run, readPairs } from "../flags.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print } from "../terminal/output.ts";
import { tableLines } from "../terminal/table.ts";

/** A longer result is printed as several tables, so that memory stays flat. */
const PAGE_ROWS = 1000;

export const run: Run = async ([locator = "", query = ""], flags, signal) => {
  const params = readPairs("--param", flags.param);
  const catalog = await openCatalog(locator, connectorOptions(flags, "from"));
  const result = await catalog.query(query, { params, signal });
  if (!result) return EXIT.done;

  const names = result.schema.fields.map(({ name }) => name);
  const page: Row[] = [];
  const flush = () => print(tableLines(page.splice(0), names).join("\n"));

  for await (const batch of result.batches) {
    if (flags.json) {
      await print(readRows(batch).map(jsonText).join("\n"));
      continue;
    }
    for (const row of readRows(batch)) {
      if (page.length === PAGE_ROWS) await flush();
      page.push(row);
    }
  }

  if (!flags.json) await flush();
  return EXIT.done;
};
