import { equal } from "node:assert/strict";
import { createReadStream } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { createTempFolder, startClickHouse } from "@vecferry/testkit";
import { grpcLocator, httpLocator, vecferry } from "../command.ts";
import { checkPoints, fill, startCollection, writing } from "../qdrant.ts";
import type { Contender, Result, Scenario, Target } from "../scenario.ts";
import { USUAL } from "../workloads.ts";

const FILES = {
  Parquet: "points.parquet",
  Arrow: "points.arrow",
  "JSON Lines": "points.jsonl",
  CSV: "points.csv",
};
const peak = ({ peakMegabytes }: Result) => peakMegabytes ?? Number.NaN;

/** Shows what the disk costs once a file is too large for the system's cache. */
function readingBytes(name: string, path: string, points: number): Contender {
  let bytes = 0;
  return {
    name,
    role: "ceiling",
    points,
    async run() {
      bytes = 0;
      for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 }))
        bytes += (chunk as Buffer).length;
    },
    check: async () => equal(bytes, (await stat(path)).size),
  };
}

export const memory: Scenario = {
  name: "memory",
  title: "Memory of the command at two sizes",
  optional: true,
  rounds: 5,
  async setUp(bench) {
    const server = await startCollection(bench, USUAL);
    const target = { ...server, name: "target" };
    const clickhouse = await startClickHouse();
    const folder = await createTempFolder();
    bench.defer(() => clickhouse.stop());
    bench.defer(() => folder.remove());

    function routes(size: string, count: number): Contender[] {
      const source = { ...server, name: size };
      let filled: Promise<void> | undefined;

      const load = (name: string, from: string, to = grpcLocator(target)) =>
        writing(target, `${name}, ${size}`, "ours", count, () => vecferry("copy", from, to));

      // An export is checked by the load that follows it.
      const trip = (name: string, place: string, remove: () => Promise<unknown>): Contender[] => {
        const back = load(`${name} to collection`, place);
        const run = async () => (await vecferry("copy", grpcLocator(source), place)).usage;
        return [
          {
            name: `collection to ${name}, ${size}`,
            role: "ours",
            points: count,
            run,
            check: () => checkPoints(source, count),
          },
          ...(name === "CSV"
            ? [readingBytes(`reading the CSV file's bytes once, ${size}`, place, count)]
            : []),
          { ...back, check: () => back.check().then(remove) },
        ];
      };

      return [
        load("collection to collection over gRPC", grpcLocator(source)),
        load("collection to collection over HTTP", httpLocator(source), httpLocator(target)),
        ...Object.entries(FILES).flatMap(([format, file]) =>
          trip(format, join(folder.path, file), () => rm(join(folder.path, file))),
        ),
        ...trip("ClickHouse", `clickhouse+${clickhouse.url}/default/points`, () =>
          clickhouse.sql("DROP TABLE points SYNC"),
        ),
      ].map((contender) => ({
        ...contender,
        once: size === "large",
        async before() {
          filled ??= fill(source, count);
          await filled;
          await contender.before?.();
        },
      }));
    }

    const [small, large] = [
      routes("small", Math.round(100_000 * bench.scale)),
      routes("large", Math.round(1_000_000 * bench.scale)),
    ];
    const worst =
      (value: (small: Result, large: Result) => number): Target["value"] =>
      (result) =>
        Math.max(
          ...small
            .filter(({ role }) => role === "ours")
            .map(({ name }) => value(result(name), result(name.replace(/small$/, "large")))),
        );

    return {
      contenders: [...small, ...large],
      targets: [
        { label: "highest peak at the small size", unit: " MB", atMost: 400, value: worst(peak) },
        {
          label: "most growth of a peak at ten times the size",
          unit: "%",
          atMost: 20,
          value: worst((few, many) => 100 * (peak(many) / peak(few) - 1)),
        },
        {
          label: "most growth of CPU a point at ten times the size",
          unit: "%",
          atMost: 20,
          value: worst((few, many) => 100 * (many.cpuMicros / few.cpuMicros - 1)),
        },
        {
          label: "most growth of time a point, the server's slowdown included",
          unit: "%",
          atMost: 20,
          value: worst((few, many) => 100 * (few.pointsPerSecond / many.pointsPerSecond - 1)),
        },
      ],
    };
  },
};
