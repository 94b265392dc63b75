import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { type Outcome, startCommand } from "../command.ts";
import { BAD_LINES } from "../ends/files.ts";
import { OLD_ROWS, ROWS, type Row } from "../rows.ts";
import { readAdvice, type Step } from "./advice.ts";
import type { Schedule } from "./schedule.ts";
import type { Stage } from "./stage.ts";
import { runStruck } from "./strike.ts";

export interface Result {
  struck: boolean;
  /** How many runs failed before the copy was exact. */
  failures: number;
}

/** Runs a schedule to an exact copy, doing after each failure only what its message says. Throws otherwise. */
export async function play(stage: Stage, log: (outcome: Outcome) => void): Promise<Result> {
  const { schedule, ends, launch } = stage;
  const moments = [...schedule.moments];
  const result: Result = { struck: false, failures: 0 };
  const run = (...args: string[]) => startCommand(args, launch).outcome;
  let { checkpoint } = schedule;

  for (;;) {
    const flags = flagsOf(schedule, checkpoint);
    const moment = moments.shift();
    const outcome = moment
      ? await runStruck(stage, moment, flags)
      : { ...(await run("copy", ...stage.operands(), ...flags)), struck: false };

    log(outcome);
    await stage.settle();
    result.struck ||= outcome.struck;
    // No two rows share an id, so rows that are sent again after a fault must not count as merged.
    expect(outcome.stderr, "the balance").not.toMatch(
      /were merged|could not be compared|do not add up|but reading it gave/,
    );
    if (outcome.code === (schedule.badLines ? 3 : 0)) break;

    const step = readAdvice(schedule, outcome, checkpoint);
    if (step === "drop checkpoint" && checkpoint) {
      checkpoint = false;
      if (moment && !result.struck) moments.splice(0, Infinity, moment);
      continue;
    }

    result.failures++;
    expect(moment, "a run that met no fault failed").toBeDefined();
    expect([1, 130, null], "the exit code").toContain(outcome.code);
    expect(mustRideOut(schedule), "a fault that one or two retries mend ended the run").toBe(false);
    if (!launch.stdout) await checkClaims(stage, outcome);

    if (await follow(step, stage)) break;
  }

  expect(await ends.to.read(), "the target").toEqual(wanted(schedule));
  if (schedule.badLines) expect(rejectedLines(stage), "the rejects").toEqual(BAD_LINES);
  if (checkpoint || result.failures === 0) expect(await ends.to.leftovers(), "left behind").toEqual([]);
  return result;
}

function flagsOf({ mode, verify, badLines }: Schedule, checkpoint: boolean): string[] {
  return [
    ...["--mode", mode],
    ...(checkpoint ? ["--checkpoint", "job.checkpoint"] : []),
    ...(verify ? ["--verify"] : []),
    ...(badLines ? ["--rejects", "rejects.jsonl"] : []),
  ];
}

function before({ existing }: Schedule): Row[] {
  return existing ? OLD_ROWS : [];
}

function wanted(schedule: Schedule): Row[] {
  return schedule.mode === "append" ? [...ROWS, ...before(schedule)] : ROWS;
}

/** Does what a message asks for, short of running the copy again. True if the copy needs no further run. */
async function follow(step: Step, { schedule, ends }: Stage): Promise<boolean> {
  if (step === "remove rows") await ends.to.removeNewRows();
  if (step === "check target") return isDeepStrictEqual(await ends.to.read(), wanted(schedule));
  return step === "verify";
}

/** A brief fault of the network must cost only retries, except where a retry could double or lose rows. */
function mustRideOut(schedule: Schedule): boolean {
  const { fault, lasting, side, existing, deduplicates, checkpoint, verify } = schedule;
  if (lasting || /kill|disk|Ctrl-C|stall/.test(fault)) return false;
  if (schedule[side] !== "clickhouse") return true;

  // Only a read in a fixed order can go on in the middle.
  if (fault === "cut answer" && (verify || (side === "from" && !checkpoint))) return false;
  return side === "from" || !existing || deduplicates;
}

/** What a failed run says of the target, and what the guarantees promise, must be so. */
async function checkClaims({ schedule, ends }: Stage, { stderr }: Outcome): Promise<void> {
  const rows = await ends.to.read();
  if (/Nothing was written/.test(stderr)) expect(rows, "said to be untouched").toEqual(before(schedule));

  const source = new Map([...ROWS, ...OLD_ROWS].map((row) => [row.n, row]));
  expect(rows, "rows that are not the source's").toEqual(rows.map(({ n }) => source.get(n)));
  expect(new Set(rows.map(({ n }) => n)).size, "distinct rows").toBe(rows.length);
  if (schedule.to === "files") return;

  if (schedule.mode === "append") {
    const claimed = Number(/(\d+) rows? (was|were) written/.exec(stderr)?.[1] ?? 0);
    expect(rows.length, "rows said to be written").toBeGreaterThanOrEqual(claimed + before(schedule).length);
  } else {
    // A Qdrant collection must go before an alias can take its name, so for an instant there is neither.
    const states = [before(schedule).length, ROWS.length, ...(schedule.to === "clickhouse" ? [] : [0])];
    expect(states, "an overwrite shows all or nothing").toContain(rows.length);
  }
}

function rejectedLines({ launch }: Stage): string[] {
  const lines = readFileSync(join(launch.cwd, "rejects.jsonl"), "utf8").trimEnd().split("\n");
  return lines.map((line) => JSON.parse(line).row).sort();
}
