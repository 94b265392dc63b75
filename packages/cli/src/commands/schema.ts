import { toSparkSchema } from "@vecferry/core";
import { openSource } from "@vecferry/locator";
import { EXIT } from "../exit-code.ts";
import { connectorOptions, type Run } from "../flags.ts";
import { print } from "../terminal/output.ts";
import { printableLine } from "../terminal/printable.ts";
import { schemaTree } from "../terminal/schema-tree.ts";

export const run: Run = async ([locator = ""], flags, signal) => {
  const source = await openSource(locator, connectorOptions(flags, "from"));
  const schema = await source.schema({ signal });

  if (flags.json) await print(JSON.stringify(toSparkSchema(schema)));
  else await print([printableLine(source.name), ...schemaTree(schema)].join("\n"));
  return EXIT.done;
};
