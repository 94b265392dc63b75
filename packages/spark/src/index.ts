export { clusterOptions } from "./partitions.ts";
export { type SparkEngineOptions, sparkEngine } from "./spark-engine.ts";
