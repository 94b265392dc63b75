import type { Notice } from "@vecferry/core";

export interface Findings {
  count: number;
  /** The first few, by their order in the source, or in the target for extra rows. */
  first: { id: string; detail?: string }[];
}

export interface Verification {
  ok: boolean;
  sourceRows: number;
  targetRows: number;
  matched: number;
  /** Source rows whose id a later row has too, in a target that keeps one row for an id. */
  replaced: number;
  missing: Findings;
  extra: Findings;
  different: Findings;
  /** Extra rows do not count against `ok`, because the target held rows of its own. */
  extraAllowed: boolean;
  /** What the comparison allowed for or could not see, and how the settings of the two sides differ. */
  notices: Notice[];
}

/** A line for each kind of finding, followed by its examples. */
export function describeVerification(verification: Verification): string {
  const kinds = {
    missing: "missing from the target",
    different: "different",
    extra: "extra in the target",
  } as const;

  return Object.entries(kinds)
    .flatMap(([kind, words]) => {
      const { count, first } = verification[kind as keyof typeof kinds];
      if (count === 0) return [];

      const examples = first.map(({ id, detail }) => `  ${id}${detail ? `: ${detail}` : ""}`);
      const more =
        count > first.length ? [`  and ${(count - first.length).toLocaleString("en-US")} more`] : [];
      return [`${count.toLocaleString("en-US")} ${words}:`, ...examples, ...more];
    })
    .join("\n");
}
