import { listServer, type ServerEntry } from "@vecferry/locator";
import { EXIT } from "../exit-code.ts";
import { connectorOptions, type Run } from "../flags.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print, tell } from "../terminal/output.ts";
import { printableLine } from "../terminal/printable.ts";

export const run: Run = async ([locator = ""], flags, signal) => {
  const entries = await listServer(locator, { ...connectorOptions(flags, "from"), signal });
  const names = entries.map(entryName);

  if (flags.json) await print(jsonText(entries));
  else if (names.length > 0) await print(names.map(printableLine).join("\n"));
  else tell("There is nothing to list.");
  return EXIT.done;
};

/** The entry as the end of a URL names it. */
function entryName({ collection, database, schema, table = "" }: ServerEntry): string {
  if (collection !== undefined) return collection;

  const name = schema === undefined ? table : `${schema}.${table}`;
  return database === undefined ? name : `${database}/${name}`;
}
