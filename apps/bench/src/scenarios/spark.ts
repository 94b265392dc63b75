import { deepStrictEqual } from "node:assert/strict";
import { join } from "node:path";
import { sliceRows, toSparkSchema } from "@vecferry/core";
import { writeFile } from "@vecferry/files";
import { qdrantSource } from "@vecferry/reader-grpc";
import { createTempFolder } from "@vecferry/testkit";
import { readCeiling, readCeilingName, WRITE_CEILING, writeCeiling } from "../ceilings.ts";
import { grpcLocator, vecferry } from "../command.ts";
import { type Collection, fill, startCollection, writing } from "../qdrant.ts";
import { type Contender, type Scenario, shareOf } from "../scenario.ts";
import { prepareSpark, startSession, timeMachine } from "../spark.ts";
import { batches, points, USUAL } from "../workloads.ts";

const QDRANT = "io.qdrant.spark.Qdrant";

/** What `spark_jobs.py` adds up: the points, their ids, their floats and their years. */
function totalsOf(count: number): number[] {
  let years = 0;
  for (const { payload } of points(USUAL, count)) years += payload.year as number;
  return [count, (count * (count - 1)) / 2, count * 768, years];
}

export const spark: Scenario = {
  name: "spark",
  title: "DataFrames, with Spark warmed up",
  optional: true,
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const source = await startCollection(bench, USUAL);
    const target = { ...source, name: "target" };
    const folder = createTempFolder();
    bench.defer(() => folder.remove());

    // Each batch is halved, so the two files are of one size.
    const all = [...batches(USUAL, count)];
    await writeFile(
      join(folder.path, "0.parquet"),
      all.map((batch) => sliceRows(batch, 0, batch.numRows >> 1)),
    );
    await writeFile(
      join(folder.path, "1.parquet"),
      all.map((batch) => sliceRows(batch, batch.numRows >> 1)),
    );
    await fill(source, count);

    const run = await startSession(bench);
    const expected = totalsOf(count);
    const grpc = ({ grpcUrl, name }: Collection) => ({ qdrant_url: grpcUrl, collection_name: name });

    const write = (name: string, options: object) => {
      const mapping = { ...grpc(target), id_field: "id", embedding_field: "vector", ...options };
      const job = { format: QDRANT, parquet: folder.path, options: mapping };
      return writing(target, name, "ours", count, async () => ({
        usage: await timeMachine(target, () => run(job)),
      }));
    };

    const read = (name: string, format: string, options: object): Contender => {
      let totals: unknown;
      return {
        name,
        role: "ours",
        points: count,
        run: () =>
          timeMachine(source, async () => {
            totals = await run({ format, options });
          }),
        check: async () => deepStrictEqual(totals, expected),
      };
    };

    const reader = qdrantSource({ endpoint: source.grpcUrl, collection: source.name, with_vectors: true });
    const schema = JSON.stringify(toSparkSchema(await reader.schema()));
    const config = JSON.stringify({ endpoint: source.httpUrl, collection: source.name, with_vectors: true });

    const written = write("DataFrame write, defaults", {});
    const inferred = read("DataFrame read, gRPC, inferred", QDRANT, grpc(source));
    const typed = read("DataFrame read, gRPC, with a schema", QDRANT, { ...grpc(source), schema });
    const fuse = read("DataFrame read, spark-fuse-qdrant, inferred", "spark-fuse-qdrant", {
      "spark.fuse.qdrant.config": config,
    });

    return {
      contenders: [
        writeCeiling(target, count),
        written,
        write("DataFrame write, batch_size 256", { batch_size: 256 }),
        readCeiling(source, "gRPC", count),
        inferred,
        typed,
        fuse,
      ],
      targets: [
        shareOf(written.name, WRITE_CEILING, 45),
        shareOf(inferred.name, readCeilingName("gRPC"), 25),
        shareOf(typed.name, readCeilingName("gRPC"), 25),
        shareOf(fuse.name, readCeilingName("gRPC"), 10),
      ],
    };
  },
};

export const sparkEngine: Scenario = {
  name: "spark-engine",
  title: "The command's two engines, start-up aside",
  optional: true,
  rounds: 5,
  async setUp(bench) {
    const count = Math.round(500_000 * bench.scale);
    const source = await startCollection(bench, USUAL);
    const [tiny, target] = [
      { ...source, name: "tiny" },
      { ...source, name: "target" },
    ];

    await prepareSpark();
    await fill(tiny, 2);
    await fill(source, count);

    // Start-up is the time that the same command takes for two points, which the whole copy then overwrites.
    const engine = (name: string, flags: string[], tinyFlags: string[]) =>
      writing(target, name, "ours", count, async () => {
        const copy = (from: Collection, ...more: string[]) =>
          timeMachine(source, () =>
            vecferry("copy", grpcLocator(from), grpcLocator(target), "--mode", "append", ...flags, ...more),
          );

        const startUp = await copy(tiny, ...tinyFlags);
        const whole = await copy(source);
        return {
          usage: {
            seconds: whole.seconds - startUp.seconds,
            cpuSeconds: whole.cpuSeconds - startUp.cpuSeconds,
          },
        };
      });

    const local = engine("--engine local", [], []);
    const cluster = engine(
      "--engine spark",
      ["--engine", "spark", "--master", "local[*]"],
      ["--from", "partitions=2"],
    );
    return { contenders: [local, cluster], targets: [shareOf(cluster.name, local.name, 80)] };
  },
};
