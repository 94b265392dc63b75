import { fill, startCollection } from "../qdrant.ts";
import { fasterThan, type Scenario } from "../scenario.ts";
import { HYBRID, PAYLOAD_HEAVY, USUAL, type Workload } from "../workloads.ts";
import { copiers } from "./copy.ts";
import { readers } from "./read.ts";
import { writers } from "./write.ts";

/** Each of our four connectors, and the command, against the tuned official client of its transport. */
function bothWays(name: string, title: string, workload: Workload, delayMs?: number): Scenario {
  return {
    name,
    title,
    async setUp(bench) {
      const count = Math.round(50_000 * bench.scale);
      const source = await startCollection(bench, workload, delayMs);
      await fill(source, count);
      const target = { ...source, name: "target" };
      const read = readers(source, count);
      const write = writers(target, count);
      const copy = copiers(source, target, count);

      const pairs = [
        [write.grpcDefaults, write.officialGrpcTuned],
        [write.httpDefaults, write.officialRestTuned],
        [read.grpcBest, read.officialGrpcTuned],
        [read.grpcDefaults, read.officialGrpcTuned],
        [read.httpBest, read.officialRestTuned],
        [read.httpDefaults, read.officialRestTuned],
        [copy.overGrpc, copy.officialGrpcTuned],
        [copy.overHttp, copy.officialRestTuned],
      ] as const;
      return {
        contenders: [...new Set(pairs.flat())],
        targets: pairs.map(([ours, peer]) =>
          fasterThan(ours.name, peer.name, workload === PAYLOAD_HEAVY && ours === copy.overHttp ? 1.5 : 1),
        ),
      };
    },
  };
}

export const otherWorkloads = [
  bothWays("payload", "Heavy payloads", PAYLOAD_HEAVY),
  bothWays("hybrid", "Dense, sparse and multivectors", HYBRID),
  bothWays("delay", "A link with 20 ms of delay", USUAL, 20),
];
