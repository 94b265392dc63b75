import { type NoticeReport, VecferryError } from "@vecferry/core";
import { allNotices } from "./notices.ts";
import { type Listing, type Member, memberNamed } from "./sides.ts";

/** How the aliases of a collection differ between the two sides. */
export interface AliasDifferences {
  /** The target has no such names. */
  missing: string[];
  /** On the target, these lead to another collection. */
  elsewhere: string[];
  /** These lead to the collection on the target, and the source has no such names. */
  extra: string[];
}

export function aliasDifferences({ name, aliases }: Member, { source, target }: Listing): AliasDifferences {
  const counterpart = memberNamed(target, name);
  const wrong = aliases.filter((alias) => !counterpart || memberNamed(target, alias) !== counterpart);

  return {
    missing: wrong.filter((alias) => !memberNamed(target, alias)),
    elsewhere: wrong.filter((alias) => memberNamed(target, alias)),
    extra: counterpart?.aliases.filter((alias) => !memberNamed(source, alias)) ?? [],
  };
}

/** Refuses a collection whose rows would land in the counterpart of another, or whose alias cannot be made. */
export function refuseNameClash({ name, aliases }: Member, { source, target }: Listing): void {
  const counterpart = memberNamed(target, name);
  const rival = source.find(
    (other) => other.name !== name && memberNamed(target, other.name) === counterpart,
  );
  if (counterpart && counterpart.name !== name && rival) {
    const message = `On the target, "${name}" is an alias of "${counterpart.name}", so the rows of "${name}" and "${rival.name}" would mix. Delete that alias.`;
    throw new VecferryError("refused", message);
  }

  const taken = target.find((other) => other !== counterpart && aliases.includes(other.name));
  if (taken) {
    const message = `"${taken.name}" is an alias of "${name}" on the source, and a collection on the target. Delete that collection, so that the alias can be made.`;
    throw new VecferryError("already_exists", message);
  }
}

export function movedNotice(aliases: readonly string[]): NoticeReport {
  const message = `The ${aliasesText(aliases)} moved to this collection from another one on the target.`;
  return allNotices.alias_moved(message, aliases.length);
}

/** `alias "a"`, or `aliases "a", "b"`. */
export function aliasesText(aliases: readonly string[]): string {
  return `${aliases.length === 1 ? "alias" : "aliases"} ${aliases.map((alias) => `"${alias}"`).join(", ")}`;
}
