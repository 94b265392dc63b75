import { afterAll, describe, expect, it } from "vitest";
import { stopServers } from "./ends/server-pool.ts";
import { play, type Result } from "./schedule/play.ts";
import { CYCLE, describeSchedule, FAULTS, type Schedule, scheduleOf } from "./schedule/schedule.ts";
import { setStage } from "./schedule/stage.ts";

const count = Number(process.env.VECFERRY_FAULTS_COUNT ?? 2 * CYCLE.length);
const first = Number(process.env.VECFERRY_FAULTS_FIRST_SEED ?? 1);
const schedules = Array.from({ length: count }, (_, index) => scheduleOf(first + index));
const played: (Schedule & Result)[] = [];

afterAll(stopServers);

describe.concurrent("a copy ends exact, or says how to make it so", () => {
  for (const schedule of schedules) {
    it(describeSchedule(schedule), async () => {
      const deferred: (() => unknown)[] = [];
      const runs: string[] = [];

      try {
        const stage = await setStage(schedule, (step) => deferred.unshift(step));
        const result = await play(stage, ({ code, signal, stderr }) =>
          runs.push(`${signal ?? code}: ${stderr}`),
        );
        played.push({ ...schedule, ...result });
      } catch (error) {
        const again = `To run it alone: npm run test:faults:long -- 1 ${schedule.seed}`;
        (error as Error).message += ["", JSON.stringify(schedule), ...runs, again].join("\n");
        throw error;
      } finally {
        for (const step of deferred) await step();
      }
    });
  }
});

describe("the faults", () => {
  it("struck, all but the few that came after the end of their copy", () => {
    const tally = FAULTS.map((fault) => {
      const own = played.filter((each) => each.fault === fault);
      const struck = own.filter((each) => each.struck);
      const stopped = struck.filter(({ failures }) => failures > 0).length;
      return {
        fault,
        schedules: own.length,
        struck: struck.length,
        "rode out": struck.length - stopped,
        stopped,
      };
    });
    console.table(tally);

    // A few seeds prove nothing either way.
    if (played.length < CYCLE.length) return;
    expect(tally.filter(({ schedules, struck }) => schedules > 3 && struck === 0)).toEqual([]);
    expect(played.filter(({ struck }) => struck).length).toBeGreaterThan(0.75 * played.length);
  });
});
