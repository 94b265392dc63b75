import { getKey, optionError, type Sink, suggestion } from "@vecferry/core";
import { resolveOptions } from "@vecferry/locator";
import type { Options, Target } from "../worker/protocol.ts";
import { clickhouseFormat } from "./clickhouse.ts";
import { type End, type Format, lowerCased, takenBy, withoutOptions } from "./format.ts";
import { qdrantSparkFormat } from "./qdrant-spark.ts";
import { FUSE_FORMAT, sparkFuseFormat } from "./spark-fuse.ts";
import { vecferryFormat } from "./vecferry.ts";

type Warn = (message: string) => void;

const FORMATS: Record<string, (options: Options, folder?: string) => Format> = {
  "io.qdrant.spark.Qdrant": qdrantSparkFormat,
  [FUSE_FORMAT]: sparkFuseFormat,
  clickhouse: clickhouseFormat,
  vecferry: vecferryFormat,
};

/** What Spark adds for streams and for tables of its catalog. */
const SPARKS_OWN = /^(checkpointlocation|queryname|path|owner|provider|location|external|option\..*)$/;

/** The options that every read takes, whatever its connector. */
const SCAN_OPTIONS = ["where", "columns", "limit", "schema"];

export function openFormat({ format, options, folder }: Target): Format {
  const create = getKey(FORMATS, format);
  if (!create) throw optionError(`The worker has no format "${format}".`);

  if (Object.keys(options).every((name) => name !== "path" && SPARKS_OWN.test(name))) {
    throw optionError(
      `The format ${format} got no options. Spark passes none from a table of its catalog, ` +
        "so in SQL use CREATE TEMPORARY VIEW ... USING instead of CREATE TABLE ... USING.",
    );
  }

  const opened = create(lowerCased(options), folder);
  return { ...opened, options: withoutOptions(opened.options, (name) => SPARKS_OWN.test(name)) };
}

export async function openFormatSink(target: Target, warn?: Warn): Promise<Sink> {
  const format = openFormat(target);
  const sink = await format.sink();
  const { mode, ...options } = await ownOptions(format, sink, format.source, warn);

  if (mode !== undefined) warn?.('Option "mode" is ignored; the mode of the DataFrame\'s writer decides.');
  return sink.open({ ...options, ...takenBy(sink, { on_warning: warn }) });
}

/**
 * The options that belong to one direction, with `env:` and `file:` values read on this machine. A view or a
 * config serves reads and writes alike, so an option of the other direction is no mistake.
 */
export async function ownOptions(
  format: Format,
  own: End<unknown>,
  other: () => Promise<End<unknown>>,
  warn?: Warn,
): Promise<Options> {
  const takes = ({ names }: End<unknown>, name: string) =>
    names.some((each) => each.toLowerCase() === name.replace(/^(settings)\..*/, "$1"));

  for (const name of Object.keys(format.options)) {
    if (takes(own, name) || SCAN_OPTIONS.includes(name) || takes(await other(), name)) continue;

    const hint = suggestion(name, [...own.names, ...SCAN_OPTIONS]);
    if (!format.lenient) throw optionError(`Unknown option "${name}".${hint}`);
    warn?.(`Option "${name}" is unknown, and ignored.${hint}`);
  }

  return resolveOptions(withoutOptions(format.options, (name) => !takes(own, name)));
}
