import { rate } from "./report.ts";
import type { Result } from "./scenario.ts";

const COLOURS = { ours: "#1f6feb", peer: "#8c959f", ceiling: "#d4a72c" };
const [WIDTH, LABELS, BARS, LINE] = [860, 370, 420, 22];

/** A bar for each path, in groups, as SVG. Each group has its own scale. */
export function chart(groups: readonly { title: string; results: readonly Result[] }[]): string {
  const parts: string[] = [];
  let y = 0;

  for (const { title, results } of groups) {
    const fastest = Math.max(...results.map(({ pointsPerSecond }) => pointsPerSecond));
    y += LINE * 1.5;
    parts.push(`<text x="12" y="${y}" font-weight="bold">${title} (points a second)</text>`);

    for (const { name, role, pointsPerSecond } of results.toSorted(
      (left, right) => right.pointsPerSecond - left.pointsPerSecond,
    )) {
      const width = Math.round((BARS * pointsPerSecond) / fastest);
      y += LINE;
      parts.push(
        `<text x="${LABELS - 8}" y="${y}" text-anchor="end">${name}</text>`,
        `<rect x="${LABELS}" y="${y - 13}" width="${width}" height="17" fill="${COLOURS[role]}"/>`,
        `<text x="${LABELS + width + 6}" y="${y}">${rate(pointsPerSecond)}</text>`,
      );
    }
  }

  const root = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + LINE}" font-family="sans-serif" font-size="13">`;
  return [root, '<rect width="100%" height="100%" fill="#fff"/>', ...parts, "</svg>\n"].join("\n");
}
