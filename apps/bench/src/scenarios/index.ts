import type { Scenario } from "../scenario.ts";
import { balance } from "./balance.ts";
import { clickhouse } from "./clickhouse.ts";
import { compression } from "./compression.ts";
import { copy } from "./copy.ts";
import { indexing } from "./indexing.ts";
import { memory } from "./memory.ts";
import { objectStorage } from "./object-storage.ts";
import { otherWorkloads } from "./other-workloads.ts";
import { pgvector } from "./pgvector.ts";
import { read } from "./read.ts";
import { spark, sparkEngine } from "./spark.ts";
import { sparkClickHouse } from "./spark-clickhouse.ts";
import { startUp } from "./start-up.ts";
import { sync } from "./sync.ts";
import { text } from "./text.ts";
import { write } from "./write.ts";

export const SCENARIOS: readonly Scenario[] = [
  write,
  read,
  copy,
  sync,
  balance,
  text,
  startUp,
  indexing,
  objectStorage,
  memory,
  clickhouse,
  compression,
  pgvector,
  ...otherWorkloads,
  spark,
  sparkClickHouse,
  sparkEngine,
];
