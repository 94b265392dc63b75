import { appendFileSync, existsSync, readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { type Connector, conformanceCases } from "@vecferry/testkit";
import { describe, it } from "vitest";
import { type FileSinkOptions, fileSink, fileSource } from "../src/index.ts";
import { scratch } from "./scratch.ts";

interface Variant extends Omit<Connector, "createTarget"> {
  name: string;
  options?: Omit<FileSinkOptions, "path">;
  brokenLine?: string;
}

/** What every JSON format declares: JSON has no NaN. */
export const JSON_LIMITS = { unstorable: { vector: [Number.NaN, 0, 0, 0] }, lacks: ["nan"] };

/** Runs the conformance suite on each kind of file. A name that ends in a slash is a folder of parts. */
export function describeConformance(variants: Variant[]): void {
  describe.each(variants)("$name", ({ name, options, brokenLine, lacks = [], ...connector }) => {
    const cases = conformanceCases({
      ...connector,
      lacks: name.endsWith("/") ? lacks : [...lacks, "append"],
      createTarget() {
        const path = scratch(name);
        return {
          source: () => fileSource({ path, partitions: 3 }),
          sink: () => fileSink({ path, ...options }),
          damage: brokenLine ? () => appendFileSync(path, brokenLine) : undefined,
          leftovers: () => leftoversOf(path),
        };
      },
    });

    for (const { name, run } of cases) it(name, run);
  });
}

/** Whatever lies beside the target, and whatever a folder of parts holds that is hidden or a folder itself. */
function leftoversOf(path: string): string[] {
  const beside = readdirSync(dirname(path)).filter((name) => name !== basename(path));
  const inside = path.endsWith("/") && existsSync(path) ? readdirSync(path, { withFileTypes: true }) : [];
  const unfinished = inside.filter((entry) => entry.isDirectory() || entry.name.startsWith("."));
  return [...beside, ...unfinished.map(({ name }) => name)];
}
