import type { Notice, Row } from "@vecferry/core";
import { describeError } from "../execute.ts";
import { EXIT } from "../exit-code.ts";
import type { Flags } from "../flags.ts";
import { failureFacts, untoldNotices } from "../terminal/failure.ts";
import { jsonText } from "../terminal/json-text.ts";
import { tellNotices } from "../terminal/notice-lines.ts";
import { print, tell } from "../terminal/output.ts";
import { tableLines } from "../terminal/table.ts";
import type { Outcome } from "./each-collection.ts";
import type { Sides } from "./sides.ts";

interface Closing<Result> {
  command: string;
  sides: Sides;
  outcomes: readonly Outcome<Result>[];
  /** The cells of a collection's line in the table. */
  cells(result: Result): Row;
  /** The sentences under the table. */
  summary: readonly (string | false | undefined)[];
  /** Whether a job that ran to its end has succeeded. */
  succeeded?(result: Result): boolean;
  /** Something is wrong that concerns no collection of the source. */
  failed?: boolean;
  rejected?: number;
  /** Further keys of the JSON summary. */
  facts?: object;
  /** Those that concern no one collection. */
  notices?: readonly Notice[];
}

/** Prints each collection's notices and errors, then the table or the JSON summary, and gives the exit code. */
export async function close<Result>(closing: Closing<Result>, flags: Flags): Promise<number> {
  const { command, sides, outcomes, succeeded = () => true, rejected = 0, notices = [] } = closing;
  const isOk = (outcome: Outcome<Result>) => !outcome.error && succeeded(outcome.result);
  const ok = !closing.failed && outcomes.every(isOk);

  for (const outcome of outcomes) tellOutcome(command, outcome, flags);
  tellNotices(notices);

  if (flags.json) {
    const collections = outcomes.map((outcome) => {
      const { name, result, error } = outcome;
      const failure = error && failureFacts(error);
      return { name, ...result, ...failure, ok: isOk(outcome), notices: outcome.notices };
    });
    await print(
      jsonText({
        ok,
        source: sides.from.name,
        target: sides.to.name,
        ...closing.facts,
        collections,
        notices,
      }),
    );
  } else if (!flags.quiet || !ok || rejected > 0) {
    const rows = outcomes.map((outcome) => ({
      collection: outcome.name,
      ...(outcome.error ? { result: "FAILED" } : closing.cells(outcome.result)),
    }));
    tell(
      [...tableLines(rows, ["collection", "result"]), closing.summary.filter(Boolean).join(" ")].join("\n"),
    );
  }
  return ok ? (rejected > 0 ? EXIT.rejects : EXIT.done) : EXIT.failed;
}

/** Prints the notices and the error of one collection, each under the collection's name. */
export function tellOutcome(command: string, { name, notices, error }: Outcome<unknown>, flags: Flags): void {
  const untold = untoldNotices(notices, error);
  tellNotices(untold.map((notice) => ({ ...notice, message: `${name}: ${notice.message}` })));
  if (error) tell(describeError(error.amend(`${name}: ${error.message}`), command, flags));
}

/** The sentence that names the collections whose jobs failed, if any did. */
export function failuresText(outcomes: readonly Outcome<unknown>[]): string | undefined {
  const names = outcomes.filter(({ error }) => error).map(({ name }) => name);
  return names.length > 0 ? `Failed: ${namesText(names)}.` : undefined;
}

export function namesText(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}

/** The sum of one count over the collections whose jobs ran to their end. */
export function sumOf<Result>(
  outcomes: readonly Outcome<Result>[],
  count: (result: Result) => number,
): number {
  return outcomes.reduce((sum, outcome) => sum + (outcome.error ? 0 : count(outcome.result)), 0);
}
