import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { writeFile } from "@vecferry/files";
import { createTempFolder } from "@vecferry/testkit";
import { grpcLocator, vecferry } from "../command.ts";
import { startCollection, writing } from "../qdrant.ts";
import type { Contender, Scenario } from "../scenario.ts";
import { batches, USUAL } from "../workloads.ts";

export const startUp: Scenario = {
  name: "start-up",
  title: "Starting the command",
  async setUp(bench) {
    const target = await startCollection(bench, USUAL);
    const folder = createTempFolder();
    bench.defer(() => folder.remove());

    const file = join(folder.path, "point.jsonl");
    await writeFile(file, batches(USUAL, 1));

    const copy = writing(target, "vecferry copy of one row", "ours", 1, () =>
      vecferry("copy", file, grpcLocator(target)),
    );
    const node: Contender = {
      name: "node -e 0",
      role: "ceiling",
      points: 1,
      run: async () => void (await promisify(execFile)(process.execPath, ["-e", "0"])),
      // It does nothing, so its exit code is all that can be checked, and `run` has done that.
      check: async () => {},
    };

    return {
      contenders: [node, copy],
      targets: [
        {
          label: `time of ${copy.name}, against ${node.name}`,
          unit: "x",
          atMost: 4,
          value: (result) => result(node.name).pointsPerSecond / result(copy.name).pointsPerSecond,
        },
      ],
    };
  },
};
