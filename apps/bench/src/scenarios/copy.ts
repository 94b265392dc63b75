import { join } from "node:path";
import { writeFile } from "@vecferry/files";
import { createTempFolder } from "@vecferry/testkit";
import { WRITE_CEILING, writeCeiling } from "../ceilings.ts";
import { grpcLocator, httpLocator, vecferry } from "../command.ts";
import {
  asUpsert,
  grpcClient,
  grpcScrollRequest,
  inBatches,
  restClient,
  SERIAL,
  TUNED,
  type Tuning,
} from "../official.ts";
import { type Collection, fill, startCollection, writing } from "../qdrant.ts";
import { type Contender, fasterThan, once, type Scenario, shareOf } from "../scenario.ts";
import { type BenchPoint, batches, USUAL } from "../workloads.ts";

/** Every way of copying the `count` points of a collection. The official clients at their defaults run once. */
export function copiers(source: Collection, target: Collection, count: number) {
  const command = (name: string, locator: typeof grpcLocator) =>
    writing(target, name, "ours", count, () => vecferry("copy", locator(source), locator(target)));

  const grpcLoop = (name: string, tuning: Tuning, gzip: boolean) => {
    const api = grpcClient(source.grpcUrl, gzip).api("points");
    const move = async (start: number, end: number) => {
      const { result } = await api.scroll(grpcScrollRequest(source.name, start, end));
      await api.upsert({ collectionName: target.name, wait: true, points: result.map(asUpsert) });
    };
    return writing(target, name, "peer", count, () => inBatches(count, tuning, move));
  };

  const restLoop = (name: string, tuning: Tuning) => {
    const client = restClient(source.httpUrl);
    const move = async (offset: number, end: number) => {
      const { points } = await client.scroll(source.name, { offset, limit: end - offset, with_vector: true });
      await client.upsert(target.name, { wait: true, points: points as BenchPoint[] });
    };
    return writing(target, name, "peer", count, () => inBatches(count, tuning, move));
  };

  return {
    overGrpc: command("vecferry copy, collection to collection", grpcLocator),
    overHttp: command("vecferry copy, collection to collection over HTTP", httpLocator),
    officialGrpcTuned: grpcLoop("official gRPC scroll and upsert, tuned", TUNED, false),
    officialGrpc: once(grpcLoop("official gRPC scroll and upsert, defaults", SERIAL, true)),
    officialRestTuned: restLoop("official REST scroll and upsert, tuned", TUNED),
    officialRest: once(restLoop("official REST scroll and upsert, defaults", SERIAL)),
  } satisfies Record<string, Contender>;
}

export const copy: Scenario = {
  name: "copy",
  title: "The command, start-up included",
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const source = await startCollection(bench, USUAL);
    const target = { ...source, name: "target" };
    const folder = await createTempFolder();
    bench.defer(() => folder.remove());

    const parquet = join(folder.path, "points.parquet");
    await writeFile(parquet, batches(USUAL, count));
    await fill(source, count);

    const { overGrpc, overHttp: _, ...loops } = copiers(source, target, count);
    const load = writing(target, "vecferry copy, Parquet to collection", "ours", count, () =>
      vecferry("copy", parquet, grpcLocator(target)),
    );

    return {
      contenders: [writeCeiling(target, count), overGrpc, load, ...Object.values(loops)],
      targets: [
        ...Object.values(loops).map((loop) => fasterThan(overGrpc.name, loop.name, 4)),
        shareOf(overGrpc.name, WRITE_CEILING, 50),
        shareOf(load.name, WRITE_CEILING, 70),
      ],
    };
  },
};
