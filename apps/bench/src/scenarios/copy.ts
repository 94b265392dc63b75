import { join } from "node:path";
import { writeFile } from "@vecferry/files";
import { createTempFolder } from "@vecferry/testkit";
import { WRITE_CEILING, writeCeiling } from "../ceilings.ts";
import { grpcLocator, vecferry } from "../command.ts";
import {
  asUpsert,
  grpcClient,
  grpcScrollRequest,
  inStretches,
  restClient,
  TUNED,
  type Tuning,
} from "../official.ts";
import { fill, startCollection, writing } from "../qdrant.ts";
import { fasterThan, type Scenario, shareOf } from "../scenario.ts";
import { type BenchPoint, batches, USUAL } from "../workloads.ts";

export const copy: Scenario = {
  name: "copy",
  title: "The command, start-up included",
  async setUp(bench) {
    const count = Math.round(200_000 * bench.scale);
    const few = Math.ceil(count / 20);
    const source = await startCollection(bench, USUAL);
    const target = { ...source, name: "target" };
    const folder = await createTempFolder();
    bench.defer(() => folder.remove());

    const parquet = join(folder.path, "points.parquet");
    await writeFile(parquet, batches(USUAL, count));
    await fill(source, count);

    const grpcLoop = (name: string, tuning: Tuning, gzip: boolean) => {
      const api = grpcClient(source.grpcUrl, gzip).api("points");
      const move = async (start: number, end: number) => {
        const { result } = await api.scroll(grpcScrollRequest(source.name, start, end));
        await api.upsert({ collectionName: target.name, wait: true, points: result.map(asUpsert) });
      };
      return writing(target, name, "peer", few, () => inStretches(few, tuning, move));
    };

    const serial = { size: 128, inFlight: 1 };
    const rest = restClient(source.httpUrl);
    const restLoop = writing(target, "official REST scroll and upsert, defaults", "peer", few, () =>
      inStretches(few, serial, async (start, end) => {
        const { points } = await rest.scroll(source.name, {
          offset: start,
          limit: end - start,
          with_vector: true,
        });
        await rest.upsert(target.name, { wait: true, points: points as BenchPoint[] });
      }),
    );

    const migrate = writing(target, "vecferry copy, collection to collection", "ours", count, () =>
      vecferry("copy", grpcLocator(source), grpcLocator(target)),
    );
    const load = writing(target, "vecferry copy, Parquet to collection", "ours", count, () =>
      vecferry("copy", parquet, grpcLocator(target)),
    );
    const loop = grpcLoop("official gRPC scroll and upsert, defaults", serial, true);

    return {
      contenders: [
        writeCeiling(target, count),
        migrate,
        load,
        grpcLoop("official gRPC scroll and upsert, tuned", TUNED, false),
        loop,
        restLoop,
      ],
      targets: [
        fasterThan(migrate.name, loop.name, 4),
        fasterThan(migrate.name, restLoop.name, 4),
        shareOf(migrate.name, WRITE_CEILING, 45),
        shareOf(load.name, WRITE_CEILING, 70),
      ],
    };
  },
};
