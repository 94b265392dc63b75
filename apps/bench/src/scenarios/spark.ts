import { deepStrictEqual } from "node:assert/strict";
import { toSparkSchema } from "@vecferry/core";
import { qdrantSource } from "@vecferry/reader-grpc";
import { readCeiling, readCeilingName, WRITE_CEILING, writeCeiling } from "../ceilings.ts";
import { grpcLocator, vecferry } from "../command.ts";
import { type Collection, fill, startCollection, writing } from "../qdrant.ts";
import { type Contender, fasterThan, type Scenario, shareOf } from "../scenario.ts";
import {
  ourJars,
  parquetFolder,
  prepareSpark,
  type Session,
  startSession,
  timeMachine,
  totalsOf,
} from "../spark.ts";
import { USUAL } from "../workloads.ts";

const QDRANT = "io.qdrant.spark.Qdrant";

export const spark: Scenario = {
  name: "spark",
  title: "DataFrames, with Spark warmed up",
  optional: true,
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const source = await startCollection(bench, USUAL);
    const target = { ...source, name: "target" };
    const parquet = await parquetFolder(bench, count);
    await fill(source, count);

    // qdrant-spark has the class name that our jar has too, so it needs a JVM of its own.
    const peerJar = process.env.QDRANT_SPARK_JAR;
    if (!peerJar)
      console.error("Set QDRANT_SPARK_JAR to the path of qdrant-spark's jar to measure that too.");
    const [jar, wheel, peer] = await Promise.all([
      startSession(bench, await ourJars()),
      startSession(bench),
      peerJar ? startSession(bench, [peerJar]) : undefined,
    ]);
    const expected = totalsOf(count);
    const grpc = ({ grpcUrl, name }: Collection) => ({ qdrant_url: grpcUrl, collection_name: name });

    const write = (name: string, run: Session, options: object = {}) => {
      const mapping = { ...grpc(target), id_field: "id", embedding_field: "vector", ...options };
      const job = { format: QDRANT, parquet, options: mapping };
      return writing(target, name, run === peer ? "peer" : "ours", count, async () => ({
        usage: await timeMachine(target, () => run(job)),
      }));
    };

    const read = (name: string, run: Session, format: string, options: object): Contender => {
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

    const written = write("DataFrame write, jar", jar);
    const tuned = peer && write("qdrant-spark, batch_size 2000", peer, { batch_size: 2000 });
    const inferred = read("DataFrame read, jar, inferred", jar, QDRANT, grpc(source));
    const typed = read("DataFrame read, jar, with a schema", jar, QDRANT, { ...grpc(source), schema });
    const fuse = read("DataFrame read, jar, spark-fuse-qdrant, inferred", jar, "spark-fuse-qdrant", {
      "spark.fuse.qdrant.config": config,
    });

    return {
      contenders: [
        writeCeiling(target, count),
        written,
        write("DataFrame write, wheel", wheel),
        ...(tuned ? [tuned] : []),
        readCeiling(source, "gRPC", count),
        inferred,
        typed,
        read("DataFrame read, wheel, inferred", wheel, QDRANT, grpc(source)),
        fuse,
      ],
      targets: [
        shareOf(written.name, WRITE_CEILING, 75),
        ...(tuned ? [fasterThan(written.name, tuned.name, 1.15)] : []),
        shareOf(inferred.name, readCeilingName("gRPC"), 50),
        shareOf(typed.name, readCeilingName("gRPC"), 50),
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
