import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { HttpFault, ProxiedRequest } from "@vecferry/testkit";
import { type Command, type Outcome, startCommand } from "../command.ts";
import type { Victim } from "../ends/test-store.ts";
import type { Fault, Moment, Schedule } from "./schedule.ts";
import type { Stage } from "./stage.ts";

export interface Strike extends Outcome {
  /** The fault met a running command, as opposed to coming after its end. */
  struck: boolean;
}

type Striker = (stage: Stage, moment: Moment, flags: string[]) => Promise<Strike>;

const HASTY = { backoff_factor: 0.01 };
const PATIENT = { backoff_factor: 0.2, retries: 8 };

const STRIKERS: Partial<Record<Fault, Striker>> = {
  "server killed": killServer,
  "node killed": killServer,
  "kill -9": signalCommand,
  "Ctrl-C": signalCommand,
  "full disk": fillDisk,
};

/** Runs the copy once under the schedule's fault, and leaves everything in working order again. */
export function runStruck(stage: Stage, moment: Moment, flags: string[]): Promise<Strike> {
  for (const proxy of Object.values(stage.proxies)) proxy.requests.length = 0;
  return (STRIKERS[stage.schedule.fault] ?? spoilRequests)(stage, moment, flags);
}

/** Tells whether a request of the struck side is the one that the moment waits for, or a later one of its phase. */
function isDue({ schedule, ends, proxies }: Stage, { phase, skip }: Moment, last: ProxiedRequest): boolean {
  const carriesRows = ends[schedule.side].server?.carriesRows ?? (() => false);
  const all = proxies[schedule.side]?.requests ?? [];
  const requests = all.slice(0, all.indexOf(last) + 1);

  if (phase === "opening") return requests.length > skip;
  if (phase === "rows") return carriesRows(last) && requests.filter(carriesRows).length > skip;

  const lastRows = requests.findLastIndex(carriesRows);
  return lastRows >= 0 && requests.length - 1 - lastRows > skip;
}

/** Resolves at the moment, or when the command has ended without reaching it. */
async function reach(stage: Stage, moment: Moment, command: Command): Promise<void> {
  const { launch, proxies, schedule } = stage;
  const folders = [launch.cwd, join(launch.cwd, "target")].filter((path) => existsSync(path));
  const listing = () => folders.map((path) => readdirSync(path)).join();
  const before = listing();

  // Where there are no requests to count, the first file that the job makes starts the clock.
  const proxy = proxies[schedule.side];
  const arrived = proxy
    ? () => proxy.requests.some((request) => isDue(stage, moment, request))
    : () => listing() !== before || Object.values(proxies).some(({ requests }) => requests.length > 6);

  while (command.running && !arrived()) await sleep(2);
  await sleep(moment.delayMs);
}

function networkFault({ fault, variant, side, ...schedule }: Schedule): HttpFault {
  const afterBytes = [0, 3, 20, 700, 5000][variant % 5] as number;
  const headers: Record<string, string> = variant % 3 === 0 ? { "retry-after": "1" } : {};
  const fromServer = schedule[side] === "qdrant+grpc" && variant % 2 === 0;

  if (fault === "reset before") return { kind: variant % 2 ? "reset" : "drop" };
  if (fault === "reset after") return { kind: "lose_reply" };
  if (fault === "cut answer") return { kind: "cut", afterBytes };
  if (fault === "stall") return variant % 2 ? { kind: "stall" } : { kind: "stall", afterBytes };
  if (fault === "GOAWAY") return { kind: "goaway" };
  if (fault !== "502" && fromServer) return { kind: "grpc_status", code: fault === "429" ? 8 : 14, headers };
  return { kind: "status", status: Number(fault), headers, body: "<html><h1>Not now</h1></html>" };
}

async function spoilRequests(stage: Stage, moment: Moment, flags: string[]): Promise<Strike> {
  const { schedule, launch } = stage;
  const { fault, lasting, side, variant } = schedule;
  const proxy = stage.proxies[side];
  if (!proxy) throw new Error(`${fault} needs a server.`);

  // Half of the lasting faults go on to strike every request, the cleaning up included.
  const outage = lasting && variant >= 500;
  proxy.arm(networkFault(schedule), {
    times: lasting ? Infinity : 1 + (variant % 2),
    when: (request) => (outage && proxy.struck > 0) || isDue(stage, moment, request),
  });

  const options = fault === "stall" ? { ...HASTY, timeout: 1.5, retries: lasting ? 1 : 8 } : HASTY;
  const outcome = await startCommand(["copy", ...stage.operands(options), ...flags], launch).outcome;
  proxy.disarm();
  return { ...outcome, struck: proxy.struck > 0 };
}

async function killServer(stage: Stage, moment: Moment, flags: string[]): Promise<Strike> {
  const { lasting, side } = stage.schedule;
  const victim = stage.ends[side].server?.victim as Victim;
  const command = startCommand(
    ["copy", ...stage.operands(lasting ? HASTY : PATIENT), ...flags],
    stage.launch,
  );

  await reach(stage, moment, command);
  const struck = command.running;
  if (struck) {
    await victim.kill();
    if (lasting) await command.outcome.catch(() => {});
    await victim.restart();
  }
  return { ...(await command.outcome), struck };
}

async function signalCommand(stage: Stage, moment: Moment, flags: string[]): Promise<Strike> {
  const command = startCommand(["copy", ...stage.operands(), ...flags], stage.launch);

  await reach(stage, moment, command);
  command.send(stage.schedule.fault === "Ctrl-C" ? "SIGINT" : "SIGKILL");
  const outcome = await command.outcome;
  return { ...outcome, struck: outcome.signal !== null || outcome.stderr.includes("Stopping") };
}

async function fillDisk(stage: Stage, _: Moment, flags: string[]): Promise<Strike> {
  const { launch, schedule } = stage;
  const device = launch.stdout !== undefined && schedule.lasting && existsSync("/dev/full");
  const full = device ? { stdout: "/dev/full" } : { fileBlocks: 1 + (schedule.variant % 24) };

  const outcome = await startCommand(["copy", ...stage.operands(), ...flags], { ...launch, ...full }).outcome;
  return { ...outcome, struck: outcome.code !== 0 && outcome.code !== 3 };
}
