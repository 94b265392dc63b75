import { QDRANT_VERSIONS, type QdrantVersion } from "@vecferry/testkit";
import { type Random, seeded } from "../random.ts";

export const FAULTS = [
  "reset before",
  "reset after",
  "cut answer",
  "stall",
  "429",
  "502",
  "503",
  "GOAWAY",
  "server killed",
  "node killed",
  "kill -9",
  "full disk",
  "Ctrl-C",
] as const;

export type Fault = (typeof FAULTS)[number];

/** Seeds go round this list. Our own death has the most moments to try, and a cluster takes longest. */
export const CYCLE: readonly Fault[] = [
  ...FAULTS,
  ...(["kill -9", "reset after", "server killed", "kill -9", "Ctrl-C", "cut answer", "kill -9"] as const),
];

export const CONNECTORS = ["files", "qdrant+grpc", "qdrant+http", "clickhouse"] as const;

export type Connector = (typeof CONNECTORS)[number];
export type Side = "from" | "to";
export type Format = "jsonl" | "csv" | "parquet" | "arrow";

/** Which requests a fault waits for: those before the rows, those that carry rows, or those after the first rows. */
export type Phase = "opening" | "rows" | "closing";

/** When a fault strikes: `delayMs` after the first request of the phase that follows `skip` others. */
export interface Moment {
  phase: Phase;
  skip: number;
  delayMs: number;
}

/** A copy and what befalls it. All of it follows from the seed. */
export interface Schedule {
  seed: number;
  fault: Fault;
  /** Whose server or connection is struck, or times the strike. */
  side: Side;
  /** One for each run that is struck; later runs are left in peace. */
  moments: Moment[];
  /** The fault outlasts every retry. */
  lasting: boolean;
  /** Picks among the forms of a fault: how many bytes pass, which node dies. */
  variant: number;

  from: Connector;
  to: Connector;
  mode: "append" | "overwrite";
  checkpoint: boolean;
  verify: boolean;
  generatedIds: boolean;
  /** The target exists, with other rows. */
  existing: boolean;
  /** The source is read as three splits. */
  split: boolean;
  /** The source has lines that must end in the rejects file, once each. */
  badLines: boolean;
  /** An existing ClickHouse table remembers its inserts. */
  deduplicates: boolean;
  formats: Record<Side, Format>;
  /** Where a file sink writes. */
  output: "file" | "folder" | "stdout";
  qdrantVersion: QdrantVersion;
}

const SERVERS = CONNECTORS.slice(1);
const FORMATS = ["jsonl", "csv", "parquet", "arrow"] as const;

/** The connectors that a fault can strike. */
const STRIKES: Partial<Record<Fault, readonly Connector[]>> = {
  GOAWAY: ["qdrant+grpc"],
  "node killed": ["qdrant+grpc", "qdrant+http"],
  "full disk": ["files"],
  "kill -9": CONNECTORS,
  "Ctrl-C": CONNECTORS,
};

export function scheduleOf(seed: number): Schedule {
  const random = seeded(seed);
  const fault = CYCLE[(seed - 1) % CYCLE.length] as Fault;
  const ownDeath = fault === "kill -9" || fault === "Ctrl-C";

  const side = fault === "full disk" || random.chance(0.65) ? "to" : "from";
  const [struck, other] = [random.pick(STRIKES[fault] ?? SERVERS), random.pick(CONNECTORS)];
  const [from, to] = side === "from" ? [struck, other] : [other, struck];

  const output = random.pick(["file", "folder", "folder", "stdout"]);
  const [toFile, toStdout] = [to === "files" && output === "file", to === "files" && output === "stdout"];
  const mode = toStdout ? "append" : random.pick(["append", "overwrite"]);
  const checkpoint = !toStdout && random.chance(ownDeath ? 0.75 : 0.5);
  const verify = !toStdout && random.chance(0.2);
  const formats = { from: random.pick(FORMATS), to: toStdout ? "jsonl" : random.pick(FORMATS) } as const;

  // Only a commit or a verification sends requests after the rows.
  const closes = side === "to" && (mode === "overwrite" || verify);
  const fewRequests = side === "from" && from === "clickhouse";
  const strikes = ownDeath && checkpoint ? 1 + random.below(3) : 1;

  return {
    seed,
    fault,
    side,
    moments: Array.from({ length: strikes }, () => momentOf(random, closes, fewRequests ? 1 : 12 / strikes)),
    lasting: random.chance(0.5),
    variant: random.below(1000),
    from,
    to,
    mode,
    checkpoint,
    verify,
    generatedIds: to.startsWith("qdrant") && random.chance(0.4),
    existing: !toStdout && !(toFile && mode === "append") && random.chance(0.6),
    split: random.chance(0.6),
    badLines: from === "files" && formats.from === "jsonl",
    deduplicates: random.chance(0.7),
    formats,
    output,
    qdrantVersion: random.pick(QDRANT_VERSIONS),
  };
}

function momentOf(random: Random, closes: boolean, rowRequests: number): Moment {
  const phase = random.pick([
    "opening",
    "rows",
    "rows",
    closes ? "closing" : "rows",
    closes ? "closing" : "rows",
  ]);
  const skip = random.below({ opening: 3, rows: rowRequests, closing: 4 }[phase]);
  return { phase, skip, delayMs: random.pick([0, random.below(10), random.below(60)]) };
}

export function describeSchedule(schedule: Schedule): string {
  const { seed, fault, side, from, to, mode, checkpoint } = schedule;
  const where = side === "from" ? "source" : "target";
  return `seed ${seed}: ${fault} at the ${where}, ${from} to ${to}, ${mode}${checkpoint ? " with a checkpoint" : ""}`;
}
