import { ok } from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { writeFile } from "@vecferry/files";
import { createTempFolder } from "@vecferry/testkit";
import { grpcLocator, vecferry } from "../command.ts";
import { type Collection, startCollection, writing } from "../qdrant.ts";
import type { Scenario } from "../scenario.ts";
import { batches, USUAL } from "../workloads.ts";

/** The usual workload with Qdrant's default settings, under which it builds an HNSW index. */
const INDEXED = { ...USUAL, config: { vectors: USUAL.config.vectors } };

export const indexing: Scenario = {
  name: "indexing",
  title: "A load with indexing on, until the collection is green",
  optional: true,
  rounds: 3,
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const target = await startCollection(bench, INDEXED);
    const folder = createTempFolder();
    bench.defer(() => folder.remove());

    const parquet = join(folder.path, "points.parquet");
    await writeFile(parquet, batches(USUAL, count));

    const load = (name: string, ...flags: string[]) =>
      writing(target, name, "ours", count, async () => {
        const run = await vecferry("copy", parquet, grpcLocator(target), ...flags);
        await untilGreen(target);
        return run;
      });

    return {
      contenders: [
        load("Parquet to collection"),
        load("the same with defer_indexing", "--to", "defer_indexing=true"),
      ],
      targets: [],
    };
  },
};

/** A collection is also green just before its optimizer starts, so one look is not enough. */
async function untilGreen({ admin, name }: Collection): Promise<void> {
  for (let greenLooks = 0; greenLooks < 3; await delay(100)) {
    const { status } = await admin.getCollection(name);
    ok(status !== "red", "The optimizer has failed.");
    greenLooks = status === "green" ? greenLooks + 1 : 0;
  }
}
