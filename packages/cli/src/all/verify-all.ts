import { VecferryError } from "@vecferry/core";
import { describeVerification } from "@vecferry/pipeline";
import type { Run } from "../flags.ts";
import { print } from "../terminal/output.ts";
import { counted } from "../terminal/quantities.ts";
import { verifyJob } from "../verify-job.ts";
import { type AliasDifferences, aliasDifferences, aliasesText } from "./aliases.ts";
import { BackupFolder } from "./backup-folder.ts";
import { close, failuresText, namesText, sumOf } from "./closing.ts";
import { eachCollection } from "./each-collection.ts";
import { extraCollections, listSides, memberNamed, openSides } from "./sides.ts";

const ALIAS_WORDS = {
  missing: "The target lacks the",
  elsewhere: "Another collection on the target has the",
  extra: "Only the target has the",
};

export const run: Run = async (operands, flags, signal) => {
  const sides = await openSides(operands, flags, signal);
  const { from, to } = sides;
  const listing = await listSides(sides);
  if (to instanceof BackupFolder) to.requireBackup();

  const round = { members: listing.members, flags, signal, phase: "verify" as const };
  const outcomes = await eachCollection(round, async (member, memberFlags, listeners) => {
    const counterpart = memberNamed(listing.target, member.name);
    if (!counterpart) throw new VecferryError("not_found", `${to.name} has no such collection.`);

    const places = [await from.place(member.name), await to.place(counterpart.name)] as const;
    const report = await verifyJob(...places, memberFlags, listeners);
    const aliases = aliasDifferences(member, listing);
    const wrongAliases = [
      ...aliases.missing,
      ...aliases.elsewhere,
      ...(flags.allowExtra ? [] : aliases.extra),
    ];
    return { ...report, aliases, ok: report.ok && wrongAliases.length === 0 };
  });

  for (const { name, result } of outcomes) {
    if (flags.json || !result || result.ok) continue;
    const lines = [...describeVerification(result).split("\n"), ...aliasLines(result.aliases)].filter(
      Boolean,
    );
    await print([`${name}:`, ...lines.map((line) => `  ${line}`)].join("\n"));
  }

  const extra = extraCollections(sides, listing);
  const differing = outcomes.filter(({ result }) => result?.ok === false).map(({ name }) => name);
  const equal = sumOf(outcomes, ({ ok }) => Number(ok));
  return close(
    {
      command: "verify",
      sides,
      outcomes,
      succeeded: ({ ok }) => ok,
      failed: extra.length > 0 && !flags.allowExtra,
      facts: { extraCollections: extra },
      summary: [
        `${equal} of ${counted(outcomes.length, "collection")} ${equal === 1 ? "matches" : "match"}.`,
        differing.length > 0 && `The two sides differ in ${namesText(differing)}.`,
        failuresText(outcomes),
        extra.length > 0 && `Only the target has ${namesText(extra)}.`,
        extra.length > 0 &&
          !flags.allowExtra &&
          "To accept that, add --allow-extra, or pick collections with --match.",
      ],
      cells: ({ ok, matched, missing, different, extra }) => ({
        result: ok ? "matches" : "DIFFERS",
        matching: matched,
        missing: missing.count,
        different: different.count,
        extra: extra.count,
      }),
    },
    flags,
  );
};

function aliasLines(differences: AliasDifferences): string[] {
  return (["missing", "elsewhere", "extra"] as const)
    .filter((kind) => differences[kind].length > 0)
    .map((kind) => `${ALIAS_WORDS[kind]} ${aliasesText(differences[kind])}.`);
}
