import type { Scenario } from "../scenario.ts";
import { clickhouse } from "./clickhouse.ts";
import { copy } from "./copy.ts";
import { memory } from "./memory.ts";
import { otherWorkloads } from "./other-workloads.ts";
import { read } from "./read.ts";
import { spark, sparkEngine } from "./spark.ts";
import { write } from "./write.ts";

export const SCENARIOS: readonly Scenario[] = [
  write,
  read,
  copy,
  memory,
  clickhouse,
  ...otherWorkloads,
  spark,
  sparkEngine,
];
