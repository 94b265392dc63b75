import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../packages/cli/dist/cli.js", import.meta.url));

/** Longer than any timeout, backoff or grace period that a schedule can meet. */
const SILENT_SECONDS = 60;

export interface Launch {
  cwd: string;
  env?: Record<string, string>;
  /** A file that receives standard output. */
  stdout?: string;
  /** No file may grow past this many blocks of 512 bytes. */
  fileBlocks?: number;
  /** Changes at each sign of life other than output. Without it, work on a large row cannot be told from a hang. */
  activity?: () => number;
}

export interface Outcome {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface Command {
  readonly running: boolean;
  /** Signals the whole process group, as a terminal does. False if the command has ended. */
  send(signal: NodeJS.Signals): boolean;
  /** Rejects if the command hangs, or leaves a process behind. */
  outcome: Promise<Outcome>;
}

/** Starts the built command under a 512 MB heap, in a process group of its own. */
export function startCommand(args: readonly string[], launch: Launch): Command {
  const limit = launch.fileBlocks === undefined ? "" : `ulimit -f ${launch.fileBlocks} && `;
  const words = [process.execPath, "--max-old-space-size=512", CLI, ...args];
  const file = launch.stdout === undefined ? undefined : openSync(launch.stdout, "w");
  const child = spawn("sh", ["-c", `${limit}exec "$@"`, "sh", ...words], {
    cwd: launch.cwd,
    env: { ...process.env, ...launch.env },
    detached: true,
    stdio: ["pipe", file ?? "pipe", "pipe"],
  });
  if (file !== undefined) closeSync(file);

  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name]?.setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }

  function signalGroup(signal: NodeJS.Signals | 0): boolean {
    try {
      return process.kill(-(child.pid as number), signal);
    } catch {
      return false;
    }
  }

  // Ticks, unlike a clock, slow down with the machine. Progress lines on stderr come even from a hung job.
  const patience = launch.activity ? SILENT_SECONDS : 5 * SILENT_SECONDS;
  let [silence, seen] = [0, 0];
  const watchdog = setInterval(() => {
    const now = output.stdout.length + (launch.activity?.() ?? 0);
    [silence, seen] = [now === seen ? silence + 1 : 0, now];
    if (silence === patience) signalGroup("SIGKILL");
  }, 1000);

  async function finish(): Promise<Outcome> {
    const closed = once(child, "close");
    const [code, signal] = await once(child, "exit");
    clearInterval(watchdog);
    const stayed = signalGroup("SIGKILL");
    await closed;

    if (silence >= patience) throw new Error(`The command hung, having said:\n${output.stderr}`);
    if (stayed) throw new Error("The command left a process behind.");
    return { code, signal, ...output };
  }

  const running = () => child.exitCode === null && child.signalCode === null;
  return {
    get running() {
      return running();
    },
    send: (signal) => running() && signalGroup(signal),
    outcome: finish(),
  };
}
