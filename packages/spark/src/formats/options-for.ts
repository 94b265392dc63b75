import {
  type NoticeHandler,
  option,
  optionError,
  parseOptions,
  suggestion,
  VecferryError,
} from "@vecferry/core";
import type { Options, SparkFormat } from "@vecferry/core/connector";
import { resolveOptions } from "@vecferry/locator";
import { z } from "zod";
import { sparkNotices } from "../notices.ts";
import { keepOptions } from "./open-format.ts";

type Direction = "source" | "sink";

/** The options that every format takes, whatever its connector. */
const commonSchema = z.object({
  where: option.text().optional(),
  columns: option.text().optional(),
  limit: option.integer(0).optional(),
  schema: option.schema().optional(),
  pushdown: option.boolean().default(true),
  rejects: option.name().optional(),
  strict: option.boolean().default(false),
  json_columns: option.text().optional(),
  // Jobs for the JDBC route often repeat the writer's mode in an option.
  savemode: option.text().optional(),
  mode: option.text().optional(),
});

export type CommonOptions = z.output<typeof commonSchema>;

export function commonOptions({ options }: SparkFormat): CommonOptions {
  return parseOptions(
    commonSchema,
    keepOptions(options, (name) => name in commonSchema.shape),
  );
}

export async function sideOf<D extends Direction>(format: SparkFormat, direction: D) {
  const side = await format[direction]?.();
  if (!side) {
    throw new VecferryError(
      "unsupported",
      `This format cannot ${direction === "source" ? "read" : "write"}.`,
    );
  }
  return side as Awaited<ReturnType<NonNullable<SparkFormat[D]>>>;
}

/**
 * The options that belong to one direction, with `env:` and `file:` values read on this machine. A view, a catalog
 * or a config serves reads and writes alike, so an option of the other direction is no mistake.
 */
export async function optionsFor(
  format: SparkFormat,
  direction: Direction,
  onNotice?: NoticeHandler,
): Promise<Options> {
  const own = (await sideOf(format, direction)).names;
  const common = Object.keys(commonSchema.shape);

  for (const name of Object.keys(format.options)) {
    if (takes(own, name) || common.includes(name)) continue;

    const other = await format[direction === "sink" ? "source" : "sink"]?.().catch(() => undefined);
    if (takes(other?.names ?? [], name)) continue;

    const hint = suggestion(name, [...own, ...common]);
    if (!format.lenient) throw optionError(`Unknown option "${name}".${hint}`);
    onNotice?.(sparkNotices.spark_option_ignored(`Option "${name}" is unknown, and ignored.${hint}`));
  }

  return resolveOptions(keepOptions(format.options, (name) => takes(own, name) && name !== "mode"));
}

/** An option such as `settings.max_threads` is a key of the option before its dot. */
function takes(names: readonly string[], name: string): boolean {
  return names.some((each) => each.toLowerCase() === name.replace(/\..*/s, ""));
}
