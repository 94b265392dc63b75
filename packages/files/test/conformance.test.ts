import { describeConformance, JSON_LIMITS } from "./conformance-suite.ts";

// One variant of each format runs here, and the others in conformance.servers.ts.
describeConformance([
  { name: "films.parquet" },
  { name: "films.arrow" },
  { name: "films.jsonl", ...JSON_LIMITS, brokenLine: '{"id": 1,\n' },
  { name: "films.csv", brokenLine: "1,2\n" },
  { name: "parquet-parts/" },
]);
