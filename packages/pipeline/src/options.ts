import {
  type ColumnPath,
  type Filter,
  option,
  type PlainJson,
  type Sink,
  type Source,
  WRITE_MODES,
} from "@vecferry/core";
import { z } from "zod";
import type { Engine } from "./engine.ts";
import type { Progress } from "./progress.ts";
import type { RejectedRow } from "./rejects-file.ts";
import type { Transform } from "./transform.ts";

function having<T>(wanted: string, method: string) {
  return option.custom<T, T>(wanted, (value) =>
    typeof value === "object" && value !== null && method in value ? (value as T) : undefined,
  );
}

function listOf<T>(wanted: string) {
  return option.custom<readonly T[], readonly T[]>(wanted, (value) =>
    Array.isArray(value) ? value : undefined,
  );
}

const source = () => having<Source>("a source, such as fileSource() gives", "plan");
const sink = () => having<Sink>("a sink, such as fileSink() gives", "begin");

/** Which rows a job is about. `copy` and `verify` must agree on them. */
const selection = {
  from: source(),
  columns: listOf<ColumnPath>("a list of column names").optional(),
  filters: listOf<Filter>("a list of filters, such as parseWhere() gives").optional(),
  limit: option.integer(0).optional(),
  transform: option.callback<Transform>().optional(),
  schema: option.schema().optional(),
  rename: z.custom<Record<string, string> | readonly string[]>().optional(),
  drop: z.custom<readonly ColumnPath[]>().optional(),
  set: z.custom<Record<string, unknown> | readonly string[]>().optional(),
  strict: option.boolean().default(false),
  rate: z.custom<number | string>().optional(),
  on_warning: option.callback<(message: string) => void>().optional(),
  signal: option.signal().optional(),
  on_progress: option.callback<(progress: Progress) => void>().optional(),
};

export const copyOptionsSchema = z.object({
  ...selection,
  to: sink(),
  mode: option.oneOf(WRITE_MODES).default("append"),
  concurrency: option.integer(1, 256).default(4),
  rejects: option.name().optional(),
  checkpoint: option.name().optional(),
  identity: z.custom<PlainJson>().optional(),
  verify: having<Source>("a source that reads the target back", "plan").optional(),
  engine: having<Engine>("an engine", "run").optional(),
  on_reject: option.callback<(reject: RejectedRow) => unknown>().optional(),
  max_rejects: z.custom<number | string>().optional(),
});

export const verifyOptionsSchema = z.object({
  ...selection,
  to: having<Source>("a source that reads the target", "plan"),
  sink: sink().optional(),
  allow_extra: option.boolean().default(false),
  examples: option.integer(0, 10_000).default(10),
  memory: option.integer(1024).default(32 * 1024 * 1024),
});

export type CopyOptions = z.input<typeof copyOptionsSchema>;
export type CopySettings = z.output<typeof copyOptionsSchema>;
export type VerifyOptions = z.input<typeof verifyOptionsSchema>;
