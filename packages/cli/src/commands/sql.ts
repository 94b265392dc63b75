import { optionError, type Row, readRows } from "@vecferry/core";
import { openServer } from "@vecferry/locator";
import { EXIT } from "../exit-code.ts";
import { connectorOptions, type Run, readPairs } from "../flags.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print } from "../terminal/output.ts";
import { tableLines } from "../terminal/table.ts";

/** A longer result is printed as several tables, so that memory stays flat. */
const PAGE_ROWS = 1000;

export const run: Run = async ([locator = "", query = ""], flags, signal) => {
  const params = readPairs("--param", flags.param);
  const { connector, support, request } = await openServer(locator, connectorOptions(flags, "from"), {
    signal,
  });
  if (!support.sql) {
    throw optionError(`The connector ${connector} runs no SQL. To select rows, use show with --where.`);
  }

  const result = await support.sql(request, query, params);
  if (!result) return EXIT.done;

  const names = result.schema.fields.map(({ name }) => name);
  const page: Row[] = [];
  const flush = () => print(tableLines(page.splice(0), names).join("\n"));

  for await (const batch of result.batches) {
    if (batch.numRows === 0) continue;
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
