import { conformanceCases } from "@vecferry/testkit";
import { describe, it } from "vitest";
import { clickhouseSink, clickhouseSource } from "../src/index.ts";
import { PASSWORD, useServer } from "./server.ts";

const server = useServer();

describe("the conformance suite", () => {
  const cases = conformanceCases({
    secrets: [PASSWORD],
    createTarget() {
      const table = server.newName();
      return {
        source: () => clickhouseSource({ ...server.login(), table, numPartitions: 2, ordered: true }),
        sink: () => clickhouseSink({ ...server.login(), table, create_table: true, batch_size: 500 }),
        async leftovers() {
          const names = await server.sql(`SELECT name FROM system.tables WHERE name LIKE 'vecferry%'`);
          return names.split("\n").filter((name) => name !== "");
        },
      };
    },
  });

  for (const { name, run } of cases) it(name, run);
});
