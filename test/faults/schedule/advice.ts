import type { Outcome } from "../command.ts";
import type { Schedule } from "./schedule.ts";

/** What someone does who has read the message of a failed run. */
export type Step = "run again" | "remove rows" | "drop checkpoint" | "check target" | "verify";

/** The first that matches counts. */
const ADVICE: readonly [RegExp, Step][] = [
  [/Run it without a checkpoint/, "drop checkpoint"],
  [/The copy finished, but .* run verify/s, "verify"],
  [/Remove them|Discard that output/, "remove rows"],
  [/Check what .* holds/, "check target"],
  [
    /Run the (same )?job again|safe to run the job again|can simply be run again|the same command goes on/,
    "run again",
  ],
];

const SERVER_LOST = /connection to|cut or malformed|answered|did not answer|cut short|Qdrant at|ClickHouse/;

const CAUSES: Partial<Record<Schedule["fault"], RegExp>> = {
  stall: /did not answer within|was silent for/,
  429: /429|RESOURCE_EXHAUSTED/,
  502: /502/,
  503: /503|UNAVAILABLE/,
  "full disk": /disk is full|larger than the (file )?system/,
  "Ctrl-C": /aborted|[Ss]topped/,
};

/** Throws unless a failed run has said what happened and how to go on. */
export function readAdvice(schedule: Schedule, { stderr, signal }: Outcome, checkpoint: boolean): Step {
  if (signal === "SIGKILL" && schedule.fault === "kill -9") return afterKill(schedule, checkpoint);

  const step = ADVICE.find(([pattern]) => pattern.test(stderr))?.[1];
  if (!step) throw new Error("The message does not say how to go on.");

  if (step !== "drop checkpoint" && !(CAUSES[schedule.fault] ?? SERVER_LOST).test(stderr))
    throw new Error("The message does not say what happened.");
  if (/may be a bug/.test(stderr)) throw new Error("The command took the fault for a bug of its own.");
  return step;
}

/** A killed process says nothing, so this follows docs/guarantees.md. */
function afterKill({ mode, to, generatedIds }: Schedule, checkpoint: boolean): Step {
  const replaces = to.startsWith("qdrant") && !generatedIds;
  return checkpoint || mode === "overwrite" || replaces ? "run again" : "remove rows";
}
