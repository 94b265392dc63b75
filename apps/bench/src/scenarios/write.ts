import * as writerGrpc from "@vecferry/writer-grpc";
import * as writerHttp from "@vecferry/writer-http";
import { WRITE_CEILING, writeCeiling } from "../ceilings.ts";
import {
  grpcClient,
  grpcPoint,
  inBatches,
  restClient,
  SERIAL,
  TUNED,
  TUNED_UPSERT,
  type Tuning,
} from "../official.ts";
import { type Collection, startCollection, writing } from "../qdrant.ts";
import { type Contender, fasterThan, once, type Scenario, shareOf } from "../scenario.ts";
import { batches, points, USUAL } from "../workloads.ts";

const BEST = { batch_size: TUNED_UPSERT.size, concurrency: TUNED_UPSERT.inFlight };

/** Every way of writing `count` points. The official clients at their defaults are slow, so they run once. */
export function writers(target: Collection, count: number) {
  const { name: collection, workload, grpcUrl, httpUrl } = target;
  const objects = [...points(workload, count)];
  const arrow = [...batches(workload, count)];
  const overGrpc = { qdrant_url: grpcUrl, collection_name: collection };

  const officialGrpc = (name: string, tuning: Tuning, gzip: boolean) => {
    const api = grpcClient(grpcUrl, gzip).api("points");
    const upsert = (start: number, end: number) =>
      api.upsert({
        collectionName: collection,
        wait: true,
        points: objects.slice(start, end).map(grpcPoint),
      });
    return writing(target, name, "peer", count, () => inBatches(count, tuning, upsert));
  };
  const officialRest = (name: string, tuning: Tuning) => {
    const client = restClient(httpUrl);
    const upsert = (start: number, end: number) =>
      client.upsert(collection, { wait: true, points: objects.slice(start, end) });
    return writing(target, name, "peer", count, () => inBatches(count, tuning, upsert));
  };
  const ours = (name: string, write: () => Promise<unknown>) => writing(target, name, "ours", count, write);

  return {
    grpcBest: ours("writer-grpc from Arrow, best settings", () =>
      writerGrpc.writeQdrant(arrow, { ...overGrpc, point_shape: true, ...BEST }),
    ),
    grpcDefaults: ours("writer-grpc from objects, defaults", () => writerGrpc.writeQdrant(objects, overGrpc)),
    httpDefaults: ours("writer-http from objects, defaults", () =>
      writerHttp.writeQdrant(objects, { endpoint: httpUrl, collection }),
    ),
    officialGrpcTuned: officialGrpc("official gRPC upsert, tuned", TUNED, false),
    officialGrpc: once(officialGrpc("official gRPC upsert, defaults", { ...SERIAL, size: 64 }, true)),
    officialRestTuned: officialRest("official REST upsert, tuned", TUNED),
    officialRest: once(officialRest("official REST upsert, defaults", SERIAL)),
  } satisfies Record<string, Contender>;
}

export const write: Scenario = {
  name: "write",
  title: "Writing to Qdrant",
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const target = await startCollection(bench, USUAL);
    const paths = writers(target, count);
    const [best, tuned] = [paths.grpcBest.name, paths.officialGrpcTuned.name];

    return {
      contenders: [writeCeiling(target, count), ...Object.values(paths)],
      targets: [
        shareOf(best, WRITE_CEILING, 90),
        fasterThan(best, tuned, 2),
        {
          label: `CPU of ${best}, against ${tuned}`,
          unit: "%",
          atMost: 25,
          value: (result) => (100 * result(best).cpuMicros) / result(tuned).cpuMicros,
        },
        fasterThan(paths.grpcDefaults.name, paths.officialGrpc.name, 5),
        fasterThan(paths.httpDefaults.name, paths.officialRestTuned.name, 1.5),
      ],
    };
  },
};
