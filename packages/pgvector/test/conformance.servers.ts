import { conformanceCases } from "@vecferry/testkit";
import { describe, it } from "vitest";
import { PASSWORD, usePostgres } from "./server.ts";

const postgres = usePostgres();

function casesFor(sourceOptions, sinkOptions) {
  return conformanceCases({
    secrets: [PASSWORD],
    unstorable: { vector: [Number.NaN, 0, 0, 0] },
    lacks: ["nul"],
    createTarget() {
      const table = postgres.newName();
      return {
        source: () => postgres.source(table, sourceOptions),
        sink: () => postgres.sink(table, sinkOptions),
        leftovers: postgres.stagingTables,
      };
    },
  });
}

describe("a table with a primary key", () => {
  for (const { name, run } of casesFor({ partitions: 3 }, { batch_bytes: 4000 })) it(name, run);
});

describe("a table without a key", () => {
  // Values and filters do not depend on the key, and rows cannot be deleted without one.
  const cases = casesFor({ partitions: 2 }, { primary_key: [] });
  for (const { name, run } of cases) if (!/values|pushdown|a count|deleteRows/.test(name)) it(name, run);
});
