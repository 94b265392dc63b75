import { extname } from "node:path";
import { type Notice, VecferryError } from "@vecferry/core";
import type { Progress } from "@vecferry/pipeline";
import type { JobListeners } from "../copy-job.ts";
import type { Flags } from "../flags.ts";
import { tell } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { fileStem } from "./file-names.ts";
import type { Member } from "./sides.ts";

/** What became of one collection: the result of its job, or the error. */
export type Outcome<Result> = { name: string; notices: readonly Notice[] } & (
  | { result: Result; error?: undefined }
  | { result?: undefined; error: VecferryError }
);

interface Round {
  members: readonly Member[];
  flags: Flags;
  signal: AbortSignal;
  /** The phase of a job that the display counts. It shows any other as a line of text. */
  phase: Progress["phase"];
}

/** Runs a job for one collection after the other, under one progress display. A failure does not stop the others. */
export async function eachCollection<Result extends { notices: readonly Notice[] }>(
  { members, flags, signal, phase }: Round,
  job: (member: Member, flags: Flags, listeners: JobListeners) => Promise<Result>,
): Promise<Outcome<Result>[]> {
  const display = flags.quiet ? undefined : new ProgressDisplay();
  const total = members.reduce((sum, { rows = 0 }) => sum + Number(rows), 0);
  const outcomes: Outcome<Result>[] = [];
  let rowsBefore = 0;

  try {
    for (const member of members) {
      const { name } = member;
      const rows = Number(member.rows ?? 0);
      const listeners: JobListeners = {
        signal,
        onWarning: (message) => display?.warn(`${name}: ${message}`),
        onMappingNote: flags.quiet ? undefined : (note) => tell(`${name}: ${note}`),
        onProgress(progress) {
          // A job may count the rows of both sides, so only its share counts here.
          const done = progress.total ? (rows * progress.read) / progress.total : progress.read;
          const status =
            progress.status ?? (progress.phase === phase ? undefined : "Comparing the two sides");
          const read = rowsBefore + Math.min(rows, done);
          display?.update({
            ...progress,
            phase,
            read,
            total,
            rejected: 0,
            status: status && `${name}: ${status}`,
          });
        },
      };

      try {
        const result = await job(member, { ...flags, rejects: rejectsOf(name, flags.rejects) }, listeners);
        outcomes.push({ name, result, notices: result.notices });
      } catch (cause) {
        const error = VecferryError.from(cause);
        if (signal.aborted) throw stopped(error, name, outcomes, members.length);
        outcomes.push({ name, error, notices: error.notices ?? [] });
        display?.warn(`${name} failed, and the job goes on with the other collections.`);
      }
      rowsBefore += rows;
    }
  } finally {
    display?.stop();
  }

  // A wrong flag or option fails every collection alike, and is then no collection's fault.
  const first = outcomes[0]?.error;
  if (first?.code === "invalid_option" && outcomes.every(({ error }) => error?.message === first.message))
    throw first;
  return outcomes;
}

/** `bad.jsonl` becomes `bad.films.jsonl`, since mended rows must go back to their own collection. */
function rejectsOf(collection: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined;

  const extension = extname(path);
  return `${path.slice(0, path.length - extension.length)}.${fileStem(collection)}${extension}`;
}

function stopped(
  error: VecferryError,
  name: string,
  earlier: readonly Outcome<unknown>[],
  count: number,
): VecferryError {
  const failed = earlier.filter((outcome) => outcome.error).map((outcome) => `"${outcome.name}"`);
  const failures = failed.length > 0 ? ` Before it, these failed: ${failed.join(", ")}.` : "";
  return error.amend(
    `Stopped at "${name}", collection ${earlier.length + 1} of ${count}.${failures} ${error.message}`,
  );
}
