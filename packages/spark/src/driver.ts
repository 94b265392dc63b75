import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import {
  abortedError,
  type ErrorCode,
  stringifyJson,
  throwIfAborted,
  toJson,
  VecferryError,
} from "@vecferry/core";
import type { SplitProgress } from "@vecferry/pipeline";
import { version } from "../package.json";

/** What a task tells the command: how far it has come, or some of the ids that it has stored. */
interface TaskReport {
  split: number;
  progress?: SplitProgress;
  ids?: string;
}

/** A Spark application that waits for its one job. */
export interface Driver {
  /** Resolves with each split's outcome once the application has stopped. */
  run<T>(work: object, onReport: (report: TaskReport) => void): Promise<T[]>;
}

interface Message extends Partial<TaskReport> {
  ready?: true;
  result?: unknown[];
  error?: { code: ErrorCode; message: string };
}

const HOW_TO_GET_SPARK =
  "The Spark engine needs Java 17 or newer, and a Python with PySpark 4 and the vecferry-spark wheel. " +
  "In vecferry's source folder run `npm run build:wheel`, then `pip install pyspark packages/spark/wheel/*.whl`. " +
  "To use another Python, set PYSPARK_PYTHON.";

const LOG_CHARACTERS = 2000;
const STOP_MS = 30_000;

/** Starts `vecferry_spark.engine`. It stops when `signal` aborts or this process ends, as its stdin then closes. */
export async function startDriver(master: string | undefined, signal: AbortSignal): Promise<Driver> {
  throwIfAborted(signal);
  const python = process.env.PYSPARK_DRIVER_PYTHON || process.env.PYSPARK_PYTHON || "python3";
  // A file such as secrets.py in the user's folder must not stand in for one of Python's modules.
  const env = { ...process.env, PYTHONSAFEPATH: "1" };
  // In a process group of its own, Ctrl-C reaches it only through us, after which we can still clean up.
  const child = spawn(python, ["-m", "vecferry_spark.engine"], { env, detached: true, windowsHide: true });

  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text) => {
    log = (log + text).slice(-LOG_CHARACTERS);
  });
  child.on("error", (error) => {
    log = error.message;
  });
  child.stdin.on("error", () => {});

  const handles = [child, ...([child.stdin, child.stdout, child.stderr] as Socket[])];
  const closed = new Promise((resolve) => child.on("close", resolve));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  const stop = () => {
    child.stdin.end();
    setTimeout(() => child.kill("SIGKILL"), STOP_MS).unref();
  };
  signal.addEventListener("abort", stop, { once: true });

  const finish = async () => {
    signal.removeEventListener("abort", stop);
    stop();
    await closed;
  };

  const ask = async (request: object, onReport?: (report: TaskReport) => void) => {
    child.stdin.write(`${stringifyJson(toJson(request))}\n`);

    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const message: Message = JSON.parse(line.value);
      if (message.split === undefined) return message;
      onReport?.(message as TaskReport);
    }
    return {};
  };

  const failure = (message: Message, otherwise: VecferryError) => {
    if (signal.aborted) return abortedError(signal);
    return message.error ? new VecferryError(message.error.code, message.error.message) : otherwise;
  };

  const greeting = await ask({ master, version });
  if (!greeting.ready) {
    await finish();
    const reason = log.trim().split("\n").at(-1);
    throw failure(
      greeting,
      new VecferryError("unsupported", `Spark did not start with ${python} (${reason}). ${HOW_TO_GET_SPARK}`),
    );
  }

  // A copy that fails before it runs its splits must be free to end.
  for (const handle of handles) handle.unref();

  return {
    async run<T>(work: object, onReport: (report: TaskReport) => void) {
      for (const handle of handles) handle.ref();
      const answer = await ask(work, onReport).finally(finish);
      if (answer.result) return answer.result as T[];

      throw failure(
        answer,
        new VecferryError("unavailable", `Spark's driver ended before the job did. ${log.trim()}`),
      );
    },
  };
}
