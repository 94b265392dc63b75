import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { sliceRows } from "@vecferry/core";
import { writeFile } from "@vecferry/files";
import { createTempFolder } from "@vecferry/testkit";
import type { Bench, Usage } from "./scenario.ts";
import { batches, points, USUAL } from "./workloads.ts";

const TICKS_PER_SECOND = 100;

export const JAVA_SOURCES = fileURLToPath(new URL("../java", import.meta.url));

/** The build scripts are not a part of the package, so they are imported from the source folder. */
export function sparkScript(name: string) {
  return import(new URL(`../../../packages/spark/scripts/${name}.mjs`, import.meta.url).href);
}

let prepared: Promise<string> | undefined;

/** Installs PySpark and a fresh wheel, and sets this process's environment so that Spark uses them, on loopback. */
export function prepareSpark(): Promise<string> {
  prepared ??= (async () => {
    const { sparkPython, NEWEST_SPARK } = await sparkScript("spark-python");
    const python: string = sparkPython(NEWEST_SPARK, await (await sparkScript("wheel")).buildWheel());

    Object.assign(process.env, {
      PYSPARK_PYTHON: python,
      PYSPARK_SUBMIT_ARGS:
        "--driver-memory 4g --conf spark.ui.enabled=false --conf spark.ui.showConsoleProgress=false pyspark-shell",
      SPARK_LOCAL_IP: "127.0.0.1",
      SPARK_LOCAL_HOSTNAME: "127.0.0.1",
    });
    return python;
  })();
  return prepared;
}

let built: Promise<string[]> | undefined;

/** Builds our two jars. */
export function ourJars(): Promise<string[]> {
  built ??= sparkScript("jar").then(({ buildJars }) => buildJars());
  return built;
}

/** Writes points of the usual workload as two Parquet files of one size, and returns their folder. */
export async function parquetFolder(bench: Bench, count: number): Promise<string> {
  const folder = createTempFolder();
  bench.defer(() => folder.remove());

  const all = [...batches(USUAL, count)];
  await writeFile(
    join(folder.path, "0.parquet"),
    all.map((batch) => sliceRows(batch, 0, batch.numRows >> 1)),
  );
  await writeFile(
    join(folder.path, "1.parquet"),
    all.map((batch) => sliceRows(batch, batch.numRows >> 1)),
  );
  return folder.path;
}

/** What `spark_jobs.py` adds up: the points, their ids, their floats and their years. */
export function totalsOf(count: number): number[] {
  let years = 0;
  for (const { payload } of points(USUAL, count)) years += payload.year as number;
  return [count, (count * (count - 1)) / 2, count * 768, years];
}

export type Session = (job: object) => Promise<unknown>;

/** Starts a session, and returns the function that runs a job of `spark_jobs.py` in it. Without jars it has the wheel. */
export async function startSession(bench: Bench, classPath: string[] = []): Promise<Session> {
  const script = fileURLToPath(new URL("../spark_jobs.py", import.meta.url));
  const child = spawn(await prepareSpark(), [script, classPath.join(delimiter)], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  bench.defer(() => child.stdin.end() && exited);

  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async () => {
    const { value, done } = await lines.next();
    if (done) throw new Error("The Spark session ended.");
    return JSON.parse(value);
  };

  await answer();
  return (job) => {
    child.stdin.write(`${JSON.stringify(job)}\n`);
    return answer();
  };
}

/**
 * Times work that is spread over the JVM, Python and Node processes that come and go. Its CPU is all that the
 * machine spent beside the server, so it is true only on a quiet machine. It needs Linux.
 */
export async function timeMachine(
  server: { pid?: number },
  work: () => Promise<unknown>,
): Promise<Required<Omit<Usage, "peakMegabytes">>> {
  const clientSeconds = () => {
    const machine = cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0) / 1000;
    const [user, system] = readFileSync(`/proc/${server.pid}/stat`, "utf8")
      .replace(/.*\) /, "")
      .split(" ")
      .slice(11);
    return machine - (Number(user) + Number(system)) / TICKS_PER_SECOND;
  };

  const [cpu, start] = [clientSeconds(), performance.now()];
  await work();
  return { seconds: (performance.now() - start) / 1000, cpuSeconds: clientSeconds() - cpu };
}
