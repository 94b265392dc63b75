import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createTempFolder, killAtExit } from "./janitor.ts";
import { reservePort } from "./ports.ts";

const START_TIMEOUT_MS = 50_000;
const PORT_TAKEN = /address already in use|AddrInUse|EADDRINUSE/i;

export interface Launch {
  command: string;
  args?: string[];
  env?: Record<string, string | undefined>;
  /** The user and group to run as, for a server that refuses to run as root. */
  uid?: number;
  gid?: number;
  /** The signal that ends the server at once; SIGKILL by default. */
  killSignal?: NodeJS.Signals;
  /** Asked again and again until it is true. A throw means "not yet". */
  isReady(): Promise<boolean>;
}

export interface ServerPlace<Port extends string> {
  /** The server's working folder. */
  folder: string;
  ports: Record<Port, number>;
}

export interface ServerControl {
  /** Changes with each restart. */
  readonly pid: number;
  /** What the server has printed since it last started. */
  logs(): string;
  /** Ends the server at once, as a crash would, and keeps its data. */
  kill(): Promise<void>;
  /** Kills the server if it runs, then starts it on the same ports and data. */
  restart(): Promise<void>;
  /** Ends the server and removes its data. Calling it again does nothing. */
  stop(): Promise<void>;
}

export type ServerProcess<Port extends string> = ServerPlace<Port> & ServerControl;

/** Runs a server on free loopback ports in a temporary folder. Neither outlives this process. */
export async function startServerProcess<Port extends string>(
  name: string,
  portNames: readonly Port[],
  prepare: (place: ServerPlace<Port>) => Launch | Promise<Launch>,
): Promise<ServerProcess<Port>> {
  for (let attempt = 1; ; attempt++) {
    const server = await createServerProcess(name, portNames, prepare);
    try {
      await server.restart();
      return server;
    } catch (error) {
      await server.stop();
      if (attempt === 5 || !PORT_TAKEN.test(String(error))) throw error;
    }
  }
}

async function createServerProcess<Port extends string>(
  name: string,
  portNames: readonly Port[],
  prepare: (place: ServerPlace<Port>) => Launch | Promise<Launch>,
): Promise<ServerProcess<Port>> {
  const reserved = await Promise.all(portNames.map(() => reservePort()));
  const ports = Object.fromEntries(portNames.map((key, index) => [key, reserved[index]?.port]));
  const folder = createTempFolder(name.toLowerCase());
  const place = { folder: folder.path, ports: ports as Record<Port, number> };
  const logFile = join(folder.path, "server.log");
  const logs = () => readFileSync(logFile, "utf8");

  let launch: Launch | undefined;
  let child: ChildProcess | undefined;
  let stopped = false;

  async function kill(): Promise<void> {
    if (!child || hasExited(child)) return;
    child.ref();
    child.kill(launch?.killSignal ?? "SIGKILL");
    await once(child, "exit");
  }

  async function restart(): Promise<void> {
    if (stopped)
      throw new Error(`This ${name} was stopped and its data is gone. Use kill() before restart().`);
    await kill();

    launch ??= await prepare(place);
    child = await spawnLogged(launch, folder.path, logFile);

    const deadline = Date.now() + START_TIMEOUT_MS;
    while (!(await launch.isReady().catch(() => false))) {
      if (hasExited(child) || PORT_TAKEN.test(logs()) || Date.now() > deadline) {
        throw new Error(`${name} did not start. Its log ends:\n${logs().slice(-2000)}`);
      }
      await sleep(25);
    }
  }

  async function stop(): Promise<void> {
    if (stopped) return;
    stopped = true;

    await kill();
    folder.remove();
    for (const port of reserved) port.release();
  }

  return {
    ...place,
    get pid() {
      return child?.pid as number;
    },
    logs,
    kill,
    restart,
    stop,
  };
}

function hasExited(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** Output goes to a file: a pipe would fill up and stall the server while a test blocks its event loop. */
async function spawnLogged(launch: Launch, folder: string, logFile: string): Promise<ChildProcess> {
  const log = openSync(logFile, "w");
  const child = spawn(launch.command, launch.args ?? [], {
    cwd: folder,
    uid: launch.uid,
    gid: launch.gid,
    env: { ...process.env, ...launch.env },
    stdio: ["ignore", log, log],
  });
  closeSync(log);

  if (child.pid !== undefined) child.once("exit", killAtExit(child.pid));
  await once(child, "spawn");
  child.unref();
  return child;
}
