import type { Result, Target } from "./scenario.ts";

const count = (value: number) => Math.round(value).toLocaleString("en-US");
export const rate = (value: number) => Number(value.toPrecision(3)).toLocaleString("en-US");

function table(header: readonly string[], rows: readonly string[][]): string {
  const rule = header.map((_, column) => (column === 0 ? "---" : "--:"));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function resultsTable(results: readonly Result[]): string {
  const memory = results.some(({ peakMegabytes }) => peakMegabytes !== undefined);
  const rows = results.map(({ name, points, pointsPerSecond, spread, cpuMicros, peakMegabytes }) => [
    name,
    count(points),
    rate(pointsPerSecond),
    spread.map(rate).join("–"),
    count(cpuMicros),
    ...(memory ? [peakMegabytes === undefined ? "" : count(peakMegabytes)] : []),
  ]);
  return table(
    ["Path", "points", "points/s", "range", "client CPU, µs a point", ...(memory ? ["peak MB"] : [])],
    rows,
  );
}

export function targetsTable(targets: readonly Target[], results: readonly Result[]): string {
  const result = (name: string) => {
    const found = results.find((each) => each.name === name);
    if (!found) throw new Error(`No contender is named "${name}".`);
    return found;
  };

  const rows = targets.map(({ label, value, unit, atLeast, atMost }) => {
    const measured = value(result);
    const met = measured >= (atLeast ?? -Infinity) && measured <= (atMost ?? Infinity);
    const goal = atLeast === undefined ? `≤ ${atMost}${unit}` : `≥ ${atLeast}${unit}`;
    return [label, `${measured.toFixed(unit === "x" ? 2 : 0)}${unit}`, goal, met ? "met" : "**missed**"];
  });
  return table(["Target", "measured", "goal", ""], rows);
}
