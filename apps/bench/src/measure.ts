import type { Contender, Result, Usage } from "./scenario.ts";

type Sample = Usage & { seconds: number; cpuSeconds: number };

async function runOnce(contender: Contender): Promise<Sample> {
  await contender.before?.();

  const [cpu, start] = [process.cpuUsage(), performance.now()];
  const usage = await contender.run();
  const seconds = (performance.now() - start) / 1000;
  const { user, system } = process.cpuUsage(cpu);

  await contender.check();
  return { seconds, cpuSeconds: (user + system) / 1e6, ...usage };
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}

/** Runs the contenders in turn, round after round, so that a change in the machine's speed touches all alike. */
export async function measure(
  contenders: readonly Contender[],
  rounds: number,
  warmUps: number,
): Promise<Result[]> {
  const samples = new Map(contenders.map((contender): [Contender, Sample[]] => [contender, []]));

  for (let round = 1 - warmUps; round <= rounds; round++) {
    console.error(round < 1 ? "  warming up" : `  round ${round} of ${rounds}`);
    for (const [contender, taken] of samples) {
      if (contender.once && round !== 1) continue;
      const sample = await runOnce(contender);
      if (round >= 1) taken.push(sample);
    }
  }

  return [...samples].map(([{ name, role, points }, taken]) => {
    const rates = taken.map(({ seconds }) => points / seconds);
    const peaks = taken.flatMap(({ peakMegabytes }) => peakMegabytes ?? []);
    return {
      name,
      role,
      points,
      pointsPerSecond: median(rates),
      spread: [Math.min(...rates), Math.max(...rates)],
      cpuMicros: median(taken.map(({ cpuSeconds }) => (cpuSeconds * 1e6) / points)),
      peakMegabytes: peaks.length > 0 ? median(peaks) : undefined,
    };
  });
}
