export interface Usage {
  /** Given when only a part of `run` is to be timed. */
  seconds?: number;
  /** Given when the work ran in other processes. */
  cpuSeconds?: number;
  peakMegabytes?: number;
}

/** One way of moving the points. */
export interface Contender {
  name: string;
  role: "ours" | "peer" | "ceiling";
  points: number;
  /** It takes so long that it runs in the first round only. */
  once?: boolean;
  /** Not timed. */
  before?(): Promise<unknown>;
  run(): Promise<Usage | undefined> | Promise<void>;
  /** Not timed. Throws unless the run gave the right result. */
  check(): Promise<unknown>;
}

export interface Result extends Pick<Contender, "name" | "role" | "points"> {
  /** Medians over the rounds. */
  pointsPerSecond: number;
  cpuMicros: number;
  peakMegabytes?: number;
  /** The slowest and the fastest round. */
  spread: [number, number];
}

/** A figure that the project promises, worked out from the results of one run. */
export interface Target {
  label: string;
  value(result: (name: string) => Result): number;
  unit: "x" | "%" | " MB";
  atLeast?: number;
  atMost?: number;
}

export interface Bench {
  /** Multiplies the number of points. */
  scale: number;
  /** Runs when the scenario ends. */
  defer(cleanUp: () => unknown): void;
}

export interface Scenario {
  name: string;
  title: string;
  /** It runs only when it is named. */
  optional?: boolean;
  /** For long runs in fresh processes: this many rounds, and no warm-up. */
  rounds?: number;
  setUp(bench: Bench): Promise<{ contenders: Contender[]; targets: Target[] }>;
}

/** A contender that is so slow that it runs in the first round only. */
export function once(contender: Contender): Contender {
  return { ...contender, once: true };
}

/** `ours` must be at least `times` as fast as `peer`. */
export function fasterThan(ours: string, peer: string, times: number): Target {
  const value: Target["value"] = (result) => result(ours).pointsPerSecond / result(peer).pointsPerSecond;
  return { label: `${ours}, against ${peer}`, unit: "x", atLeast: times, value };
}

/** `ours` must reach `percent` of the rate of `ceiling`. */
export function shareOf(ours: string, ceiling: string, percent: number): Target {
  const { label, value } = fasterThan(ours, ceiling, 0);
  return { label, unit: "%", atLeast: percent, value: (result) => 100 * value(result) };
}
