import { appendFileSync } from "node:fs";
import { type Connector, conformanceCases } from "@vecferry/testkit";
import { describe, it } from "vitest";
import { type FileSinkOptions, fileSink, fileSource } from "../src/index.ts";
import { scratch } from "./scratch.ts";

interface Variant extends Omit<Connector, "createTarget"> {
  name: string;
  options?: Omit<FileSinkOptions, "path">;
  brokenLine?: string;
}

const notJson = { vector: [Number.NaN, 0, 0, 0] };

const VARIANTS: Variant[] = [
  { name: "films.parquet" },
  { name: "points.parquet", layout: "point", options: { compression: "zstd" } },
  { name: "films.arrow" },
  { name: "films.arrows.gz" },
  { name: "films.jsonl", unstorable: notJson, brokenLine: '{"id": 1,\n' },
  { name: "points.json.gz", layout: "point", unstorable: notJson },
  { name: "films.csv", brokenLine: "1,2\n" },
  { name: "films.tsv" },
  { name: "parquet-parts/" },
  { name: "jsonl-parts/", options: { format: "jsonl" }, unstorable: notJson },
];

describe.each(VARIANTS)("$name", ({ name, options, brokenLine, lacks = [], ...connector }) => {
  const cases = conformanceCases({
    ...connector,
    lacks: name.endsWith("/") ? lacks : [...lacks, "append"],
    createTarget() {
      const path = scratch(name);
      return {
        source: () => fileSource({ path, partitions: 3 }),
        sink: () => fileSink({ path, ...options }),
        damage: brokenLine ? () => appendFileSync(path, brokenLine) : undefined,
      };
    },
  });

  for (const { name, run } of cases) it(name, run);
});
