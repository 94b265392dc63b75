import type { Sink, Source } from "@vecferry/core";
import type { z } from "zod";
import type { Locator } from "./parse-locator.ts";
import type { Options } from "./resolve-options.ts";

export type ConnectorName = Locator["connector"];

export interface End<T> {
  schema: z.ZodObject;
  /** It checks its options itself. */
  create(options: Options): T;
}

export interface Side<T> {
  /** The package is imported only when a locator names it. */
  load(): Promise<End<T>>;
  /** Where the command's defaults differ from the package's. */
  defaults: Options;
  /** The options that only a locator may set. */
  located: readonly string[];
}

function end<T>(schema: z.ZodObject, create: (options: never) => T): End<T> {
  return { schema, create: create as End<T>["create"] };
}

/** A small page is gone before the collector promotes it. Larger ones are barely quicker, and memory swings by 60 MB. */
const PAGE_BYTES = 1024 * 1024;

const QDRANT_LOCATED = ["endpoint", "collection"];
const CLICKHOUSE_LOCATED = ["url", "host", "protocol", "http_port", "database", "table"];

export const SOURCES: Record<ConnectorName, Side<Source>> = {
  files: {
    load: () => import("@vecferry/files").then((it) => end(it.sourceOptionsSchema, it.fileSource)),
    defaults: {},
    located: ["path"],
  },
  "qdrant+grpc": {
    load: () => import("@vecferry/reader-grpc").then((it) => end(it.optionsSchema, it.qdrantSource)),
    defaults: { with_vectors: true, page_size: 1024, page_bytes: PAGE_BYTES },
    located: QDRANT_LOCATED,
  },
  "qdrant+http": {
    load: () => import("@vecferry/reader-http").then((it) => end(it.optionsSchema, it.qdrantSource)),
    defaults: { with_vectors: true, page_size: 512, page_bytes: PAGE_BYTES },
    located: QDRANT_LOCATED,
  },
  clickhouse: {
    load: () => import("@vecferry/clickhouse").then((it) => end(it.sourceOptionsSchema, it.clickhouseSource)),
    defaults: {},
    located: CLICKHOUSE_LOCATED,
  },
};

export const SINKS: Record<ConnectorName, Side<Sink>> = {
  files: {
    load: () => import("@vecferry/files").then((it) => end(it.sinkOptionsSchema, it.fileSink)),
    defaults: {},
    located: ["path"],
  },
  "qdrant+grpc": {
    load: () => import("@vecferry/writer-grpc").then((it) => end(it.optionsSchema, it.qdrantSink)),
    defaults: { create_collection: true, batch_size: 1024, concurrency: 4 },
    located: ["qdrant_url", "collection_name"],
  },
  "qdrant+http": {
    load: () => import("@vecferry/writer-http").then((it) => end(it.optionsSchema, it.qdrantSink)),
    defaults: { create_collection: true, batch_size: 256, concurrency: 4 },
    located: QDRANT_LOCATED,
  },
  clickhouse: {
    load: () => import("@vecferry/clickhouse").then((it) => end(it.sinkOptionsSchema, it.clickhouseSink)),
    defaults: { create_table: true },
    located: CLICKHOUSE_LOCATED,
  },
};
