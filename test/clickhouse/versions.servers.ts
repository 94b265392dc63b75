import {
  CLICKHOUSE_VERSIONS,
  type ClickHouseServer,
  conformanceCases,
  startClickHouse,
} from "@vecferry/testkit";
import { afterAll, beforeAll, describe, it } from "vitest";
import { fixture, PASSWORD, STRICT_ACCESS } from "./fixture.ts";
import { mergingCases } from "./merging-cases.ts";
import { overwriteCases } from "./overwrite-cases.ts";
import { USERS, userCases } from "./user-cases.ts";
import { valueCases } from "./value-cases.ts";

describe.each([...CLICKHOUSE_VERSIONS, "26.7"] as const)("ClickHouse %s", (version) => {
  let server: ClickHouseServer;
  const house = fixture(() => server);

  beforeAll(async () => {
    server = await startClickHouse({
      version: version === "26.7" ? undefined : version,
      password: PASSWORD,
      timezone: "Asia/Kathmandu",
      users: USERS,
      config: STRICT_ACCESS,
    });
  });
  afterAll(() => server?.stop());

  mergingCases(house);
  overwriteCases(house);
  userCases(house);
  valueCases(house, version);

  // The everyday tests run the suite on the packaged version.
  describe.skipIf(version === "26.7")("the conformance suite", () => {
    const cases = conformanceCases({
      secrets: [PASSWORD],
      createTarget() {
        const table = house.newName();
        return {
          source: () => house.source({ table, numPartitions: 2, ordered: true }),
          sink: () => house.sink({ table, create_table: true, batch_size: 500 }),
          leftovers: house.leftovers,
        };
      },
    });
    for (const { name, run } of cases) it(name, run);
  });
});
