import { deepStrictEqual, equal } from "node:assert/strict";
import { rowReader } from "@vecferry/core";
import * as readerGrpc from "@vecferry/reader-grpc";
import * as readerHttp from "@vecferry/reader-http";
import type { RecordBatch } from "apache-arrow";
import { readCeiling, readCeilingName } from "../ceilings.ts";
import {
  grpcClient,
  grpcScrollRequest,
  inBatches,
  restClient,
  SERIAL,
  TUNED,
  type Tuning,
} from "../official.ts";
import { type Collection, fill, startCollection } from "../qdrant.ts";
import { type Contender, fasterThan, once, type Scenario, shareOf } from "../scenario.ts";
import { USUAL } from "../workloads.ts";

const BEST = { page_size: 256, partitions: 4, payload_as: "json" };

/** What a reader delivered: how many points, the sum of their ids, and for our readers one point whole. */
interface Tally {
  points: number;
  idSum: number;
  last?: { id: unknown };
}

/** Every way of reading the `count` points of a collection. The official clients at their defaults run once. */
export function readers({ name: collection, workload, grpcUrl, httpUrl }: Collection, count: number) {
  function reading(
    name: string,
    role: Contender["role"],
    read: (tally: Tally) => Promise<unknown>,
  ): Contender {
    let tally: Tally;
    return {
      name,
      role,
      points: count,
      async run() {
        tally = { points: 0, idSum: 0 };
        await read(tally);
      },
      async check() {
        equal(tally.points, count);
        equal(tally.idSum, (count * (count - 1)) / 2);
        if (role !== "ours") return;

        const plain = JSON.stringify(tally.last, (_, value) =>
          value instanceof Float32Array ? [...value] : value,
        );
        deepStrictEqual(JSON.parse(plain), workload.point(Number(tally.last?.id)));
      },
    };
  }

  const countIds = (tally: Tally, ids: Iterable<unknown>) => {
    for (const id of ids) {
      tally.points++;
      tally.idSum += Number(id);
    }
  };

  const toArrow = (name: string, read: () => AsyncIterable<RecordBatch>) =>
    reading(name, "ours", async (tally) => {
      let last: RecordBatch | undefined;
      for await (last of read()) countIds(tally, last.getChild("id")?.toArray());
      tally.last = last && (rowReader(last)(0) as Tally["last"]);
    });

  const toObjects = (name: string, read: () => AsyncIterable<readerHttp.QdrantPoint>) =>
    reading(name, "ours", async (tally) => {
      for await (tally.last of read()) countIds(tally, [tally.last.id]);
    });

  // The peers know the ids beforehand, which spares them the planning that our readers do.
  const officialGrpc = (name: string, tuning: Tuning, gzip: boolean) => {
    const api = grpcClient(grpcUrl, gzip).api("points");
    return reading(name, "peer", (tally) =>
      inBatches(count, tuning, async (start, end) => {
        const { result } = await api.scroll(grpcScrollRequest(collection, start, end));
        countIds(
          tally,
          result.map(({ id }) => id?.pointIdOptions.value),
        );
      }),
    );
  };
  const officialRest = (name: string, tuning: Tuning) => {
    const client = restClient(httpUrl);
    return reading(name, "peer", (tally) =>
      inBatches(count, tuning, async (start, end) => {
        const { points } = await client.scroll(collection, {
          offset: start,
          limit: end - start,
          with_vector: true,
        });
        countIds(
          tally,
          points.map(({ id }) => id),
        );
      }),
    );
  };

  const overGrpc = { endpoint: grpcUrl, collection, with_vectors: true };
  const overHttp = { ...overGrpc, endpoint: httpUrl };

  return {
    grpcBest: toArrow("reader-grpc to Arrow, best settings", () =>
      readerGrpc.readQdrantBatches({ ...overGrpc, ...BEST }),
    ),
    grpcInferred: toArrow("reader-grpc to Arrow, defaults (inferred struct)", () =>
      readerGrpc.readQdrantBatches(overGrpc),
    ),
    grpcDefaults: toObjects("reader-grpc to objects, defaults", () => readerGrpc.readQdrant(overGrpc)),
    httpBest: toArrow("reader-http to Arrow, best settings", () =>
      readerHttp.readQdrantBatches({ ...overHttp, ...BEST }),
    ),
    httpDefaults: toObjects("reader-http to objects, defaults", () => readerHttp.readQdrant(overHttp)),
    officialGrpcTuned: officialGrpc("official gRPC scroll, tuned", TUNED, false),
    officialGrpc: once(officialGrpc("official gRPC scroll, defaults", SERIAL, true)),
    officialRestTuned: officialRest("official REST scroll, tuned", TUNED),
    officialRest: once(officialRest("official REST scroll, defaults", SERIAL)),
  };
}

export const read: Scenario = {
  name: "read",
  title: "Reading from Qdrant",
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const source = await startCollection(bench, USUAL);
    await fill(source, count);
    const paths = readers(source, count);

    return {
      contenders: [
        readCeiling(source, "gRPC", count),
        readCeiling(source, "HTTP", count),
        ...Object.values(paths),
      ],
      targets: [
        shareOf(paths.grpcBest.name, readCeilingName("gRPC"), 75),
        fasterThan(paths.grpcBest.name, paths.officialGrpcTuned.name, 4),
        shareOf(paths.httpBest.name, readCeilingName("HTTP"), 60),
        fasterThan(paths.httpBest.name, paths.officialRestTuned.name, 2.5),
        fasterThan(paths.httpDefaults.name, paths.officialRest.name, 3),
      ],
    };
  },
};
