import { deepStrictEqual, equal } from "node:assert/strict";
import { execFile } from "node:child_process";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { readFile, writeFile } from "@vecferry/files";
import { createTempFolder, installPythonPackage } from "@vecferry/testkit";
import { WRITE_CEILING, writeCeiling } from "../ceilings.ts";
import { grpcLocator, vecferry } from "../command.ts";
import { startCollection, writing } from "../qdrant.ts";
import { type Contender, fasterThan, once, type Scenario, shareOf } from "../scenario.ts";
import { batches, USUAL } from "../workloads.ts";

const POLARS = "import polars; polars.scan_ndjson(source).sink_parquet(target)";

/** DuckDB takes a list in a CSV cell for text unless it is told, so it is told. */
const DUCKDB = "import duckdb; duckdb.read_csv(source, dtype={'vector': 'DOUBLE[]'}).write_parquet(target)";

export const text: Scenario = {
  name: "text",
  title: "Text files, as whole processes at their defaults",
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const target = await startCollection(bench, USUAL);
    const peers = await installPythonPackage(["polars==2.2.0", "duckdb==2.0.1"], { withDependencies: true });
    const folder = createTempFolder();
    bench.defer(() => folder.remove());

    const jsonl = join(folder.path, "points.jsonl");
    const csv = join(folder.path, "points.csv");
    const parquet = join(folder.path, "points.parquet");
    for (const file of [jsonl, csv]) await writeFile(file, batches(USUAL, count));

    const load = (name: string, file: string) =>
      writing(target, name, "ours", count, () => vecferry("copy", file, grpcLocator(target)));

    const convert = (name: string, role: Contender["role"], run: Contender["run"]): Contender => ({
      name,
      role,
      points: count,
      before: () => rm(parquet, { force: true }),
      run,
      check: () => checkParquet(parquet, count),
    });
    const ours = (name: string, file: string, ...flags: string[]) =>
      convert(name, "ours", async () => (await vecferry("copy", file, parquet, ...flags)).usage);
    const peer = (name: string, program: string, file: string) =>
      convert(name, "peer", () => runPython(program, peers, file, parquet));

    const paths = {
      jsonLoad: load("vecferry copy, JSON Lines to collection", jsonl),
      csvLoad: load("vecferry copy, CSV to collection", csv),
      jsonToParquet: ours("vecferry copy, JSON Lines to Parquet", jsonl),
      // A machine with four cores or more starts this many threads, and each takes memory.
      mostThreads: once(ours("the same with 4 threads", jsonl, "--from", "threads=4")),
      polars: peer("Polars, JSON Lines to Parquet", POLARS, jsonl),
      csvToParquet: ours("vecferry copy, CSV to Parquet", csv),
      duckdb: peer("DuckDB, CSV to Parquet", DUCKDB, csv),
    };

    return {
      contenders: [writeCeiling(target, count), ...Object.values(paths)],
      targets: [
        shareOf(paths.jsonLoad.name, WRITE_CEILING, 40),
        shareOf(paths.csvLoad.name, WRITE_CEILING, 40),
        fasterThan(paths.jsonToParquet.name, paths.polars.name, 0.7),
        fasterThan(paths.csvToParquet.name, paths.duckdb.name, 1.2),
        {
          label: "highest peak",
          unit: " MB",
          atMost: 400,
          value: (result) =>
            Math.max(...Object.values(paths).map(({ name }) => result(name).peakMegabytes ?? 0)),
        },
      ],
    };
  },
};

async function runPython(program: string, packages: string, source: string, target: string) {
  const whole = `import sys, time; source, target = sys.argv[1:]; ${program}; print(time.process_time())`;
  const env = { ...process.env, PYTHONPATH: packages };
  const { stdout } = await promisify(execFile)("python3", ["-c", whole, source, target], { env });
  return { cpuSeconds: Number(stdout.trim().split("\n").at(-1)) };
}

/** Checks the count, and every value of each thousandth row. */
async function checkParquet(path: string, count: number): Promise<void> {
  let rows = 0;
  for await (const { id, vector, ...payload } of readFile(path)) {
    if (rows++ % 1000 !== 0) continue;
    const floats = Array.from(vector as ArrayLike<number>, Math.fround);
    deepStrictEqual({ id, vector: floats, payload }, USUAL.point(Number(id)));
  }
  equal(rows, count);
}
