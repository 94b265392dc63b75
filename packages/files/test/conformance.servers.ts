import { describeConformance, JSON_LIMITS } from "./conformance-suite.ts";

describeConformance([
  { name: "points.parquet", layout: "point", options: { compression: "zstd" } },
  { name: "films.arrows.gz" },
  { name: "points.json.gz", layout: "point", ...JSON_LIMITS },
  { name: "films.tsv" },
  { name: "jsonl-parts/", options: { format: "jsonl" }, ...JSON_LIMITS },
]);
