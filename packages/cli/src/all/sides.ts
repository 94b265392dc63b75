import { optionError, VecferryError } from "@vecferry/core";
import type { ServerMember } from "@vecferry/core/connector";
import { openServer, placeKind } from "@vecferry/locator";
import type { Flags } from "../flags.ts";
import { type Place, readPlaces, refuseSamePlace } from "../places.ts";
import { BackupFolder } from "./backup-folder.ts";
import { nameMatcher } from "./name-matcher.ts";

export type Member = ServerMember;

/** A whole server, or a folder with the backup of one. */
export interface Side {
  /** For messages. It holds no secret. */
  readonly name: string;
  list(): Promise<Member[]>;
  /** Where a job finds one of the collections. */
  place(collection: string): Promise<Place>;
}

export interface ServerSide extends Side {
  createAliases(member: Member): Promise<void>;
}

export interface Sides {
  from: Side;
  to: ServerSide | BackupFolder;
  /** Whether `--match` picks a collection. */
  picks(name: string): boolean;
}

/** What the two sides hold at one moment. */
export interface Listing {
  /** The source's collections that `--match` picks. */
  members: Member[];
  /** All the collections of the source, and all those of the target. */
  source: Member[];
  target: Member[];
}

export async function openSides(operands: string[], flags: Flags, signal: AbortSignal): Promise<Sides> {
  if (!flags.all) throw optionError("--match picks among the collections of a server, so it needs --all.");

  const places = readPlaces(operands, flags);
  refuseSamePlace(places.from, places.to);
  const [from, to] = await Promise.all([
    openSide(places.from, "source", signal),
    openSide(places.to, "target", signal),
  ]);
  if (from.name === to.name)
    throw optionError("The source and the target are the same. Name another target.");
  return { from, to, picks: nameMatcher(flags.match) };
}

async function openSide(place: Place, role: "source" | "target", signal: AbortSignal): Promise<Sides["to"]> {
  const kind = placeKind(place.locator);
  if (kind === "stream")
    throw optionError('--all needs a server or a folder on each side, not "-" or a pipe.');
  if (kind !== "server") return BackupFolder.open(place, role);

  const { connector, support, request } = await openServer(place.locator, place.options, { signal });
  const { listMembers, memberUrl, createAliases } = support;
  if (!listMembers || !memberUrl) {
    throw optionError(`The connector ${connector} does not support --all. Name one table at a time.`);
  }

  return {
    name: request.url.replace(/\/\/[^/]*@/, "//").replace(/\/*(\?.*)?$/s, "/"),
    list: () => listMembers(request),
    place: async (collection) => ({ locator: memberUrl(request.url, collection), options: place.options }),
    async createAliases(member) {
      if (createAliases) return createAliases(request, member);
      throw new VecferryError("unsupported", `The connector ${connector} cannot create aliases.`);
    },
  };
}

/** Lists both sides. A source with nothing to move is an error, since it is more likely a wrong one than a finished job. */
export async function listSides({ from, to, picks }: Sides): Promise<Listing> {
  const [source, target] = await Promise.all([from.list(), to.list()]);
  if (from instanceof BackupFolder) from.requireBackup();

  const members = source.filter(({ name }) => picks(name));
  if (members.length > 0) return { members, source, target };

  const names = source.slice(0, 10).map(({ name }) => `"${name}"`);
  const problem =
    source.length === 0
      ? `${from.name} has no collections.`
      : `--match picks none of the collections of ${from.name}, such as ${names.join(", ")}.`;
  throw new VecferryError("not_found", problem);
}

/** The collection that a name leads to, as its own name or as an alias. */
export function memberNamed(members: readonly Member[], name: string): Member | undefined {
  return members.find((member) => member.name === name || member.aliases.includes(name));
}

/** The names of the collections that `--match` picks and that only the target has. */
export function extraCollections({ picks }: Sides, { source, target }: Listing): string[] {
  const paired = new Set(source.map(({ name }) => memberNamed(target, name)));
  return target.filter((member) => picks(member.name) && !paired.has(member)).map(({ name }) => name);
}
