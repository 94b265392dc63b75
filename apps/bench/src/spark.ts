import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Collection } from "./qdrant.ts";
import type { Bench, Usage } from "./scenario.ts";

const TICKS_PER_SECOND = 100;

/** Installs PySpark and a fresh wheel, and sets this process's environment so that Spark uses them, on loopback. */
export async function prepareSpark(): Promise<string> {
  const scripts = await import(new URL("../../../packages/spark/scripts/wheel.mjs", import.meta.url).href);
  const python: string = await scripts.sparkPython();

  Object.assign(process.env, {
    PYSPARK_PYTHON: python,
    PYSPARK_SUBMIT_ARGS:
      "--driver-memory 4g --conf spark.ui.enabled=false --conf spark.ui.showConsoleProgress=false pyspark-shell",
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_LOCAL_HOSTNAME: "127.0.0.1",
  });
  return python;
}

/** Starts a session, and returns the function that runs a job of `spark_jobs.py` in it. */
export async function startSession(bench: Bench): Promise<(job: object) => Promise<unknown>> {
  const script = fileURLToPath(new URL("../spark_jobs.py", import.meta.url));
  const child = spawn(await prepareSpark(), [script], { stdio: ["pipe", "pipe", "inherit"] });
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
  server: Collection,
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
