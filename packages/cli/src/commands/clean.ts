import { type JobLeftover, optionError, VecferryError } from "@vecferry/core/connector";
import { openServer } from "@vecferry/locator";
import { EXIT } from "../exit-code.ts";
import { connectorOptions, type Run } from "../flags.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print, tell } from "../terminal/output.ts";
import { printableLine } from "../terminal/printable.ts";
import { counted } from "../terminal/quantities.ts";

/** A connector may watch a leftover for some seconds before it removes it, so several are removed at a time. */
const REMOVALS_AT_ONCE = 8;

interface Outcome extends JobLeftover {
  removed: boolean;
  /** Why the removal failed. */
  error?: string;
}

export const run: Run = async ([locator = ""], flags, signal) => {
  const { connector, support, request } = await openServer(locator, connectorOptions(flags, "from"), {
    signal,
  });
  if (!support.listLeftovers || !support.removeLeftover) {
    throw optionError(`The connector ${connector} cannot look for what jobs have left behind.`);
  }

  async function settle(leftover: JobLeftover): Promise<Outcome> {
    const { name, description, rows, keptBecause } = leftover;
    const outcome = { name, description, rows, keptBecause, removed: false };
    if (!flags.yes || keptBecause !== undefined) return outcome;

    try {
      await support.removeLeftover?.(request, leftover);
      return { ...outcome, removed: true };
    } catch (error) {
      if (signal.aborted) throw error;
      return { ...outcome, error: VecferryError.from(error).message };
    }
  }

  const leftovers = await support.listLeftovers(request);
  const outcomes: Outcome[] = [];
  for (let start = 0; start < leftovers.length; start += REMOVALS_AT_ONCE) {
    const settled = await Promise.all(leftovers.slice(start, start + REMOVALS_AT_ONCE).map(settle));
    outcomes.push(...settled);
    if (!flags.json) await print(settled.map(outcomeLine).join("\n"));
  }

  const ok = outcomes.every(({ error }) => error === undefined);
  if (flags.json) await print(jsonText({ ok, leftovers: outcomes }));
  else tell(summary(outcomes, flags.yes));
  return ok ? EXIT.done : EXIT.failed;
};

function outcomeLine({ name, description, rows, keptBecause, removed, error }: Outcome): string {
  const facts = [
    `${name}${rows === undefined ? "" : ` (${counted(Number(rows), "row")})`}: ${description.replace(/\.?$/, ".")}`,
    removed && "Removed.",
    keptBecause !== undefined && `Kept: ${keptBecause}`,
    error !== undefined && `Not removed: ${error}`,
  ];
  return printableLine(facts.filter(Boolean).join(" "));
}

function summary(outcomes: readonly Outcome[], removing: boolean | undefined): string {
  if (outcomes.length === 0) return "No job has left anything behind.";

  const found = counted(outcomes.length, "leftover");
  if (removing) return `Removed ${outcomes.filter(({ removed }) => removed).length} of ${found}.`;

  const removable = outcomes.filter(({ keptBecause }) => keptBecause === undefined).length;
  if (removable === 0) return `Found ${found}. None can be removed now.`;
  return `Found ${found}. To remove ${removable} of them, add --yes. A job whose leftover is removed cannot be resumed.`;
}
