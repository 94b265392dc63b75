import { optionError, type Row, type Sink, type Source } from "@vecferry/core";
import { SINKS, type Side, SOURCES } from "./connectors.ts";
import { mappedSink } from "./mapped-sink.ts";
import { type ClickHouseLocator, type Locator, parseLocator } from "./parse-locator.ts";
import { givenOption, type Options, resolveOptions } from "./resolve-options.ts";

/** The source that a path or URL names. Opening it does no I/O beyond following `file:` values. */
export async function openSource(text: string, options: Options = {}): Promise<Source> {
  const locator = parseLocator(text);
  const side = SOURCES[locator.connector];
  const settings = settingsFor(side, locator, options);
  return (await side.load()).create(settings);
}

/**
 * The sink that a path or URL names. A Qdrant sink picks the obvious id and vector columns, from the schema and
 * from `sample`, which it needs for rows that have no schema.
 */
export async function openSink(
  text: string,
  options: Options = {},
  sample: readonly Row[] = [],
): Promise<Sink> {
  const locator = parseLocator(text);
  const side = SINKS[locator.connector];
  const settings = settingsFor(side, locator, options);

  const { create } = await side.load();
  return locator.connector.startsWith("qdrant") ? mappedSink(create, settings, sample) : create(settings);
}

/** Options that both ends of a connector have, but that say how to write, not where the rows are. */
const WRITE_ONLY = ["schema", "concurrency", "shard_key_selector"];

/** A target's sink, and a source that reads it back. Each gets those of the options that it knows. */
export async function openTarget(
  text: string,
  options: Options = {},
  sample: readonly Row[] = [],
): Promise<{ sink: Sink; source: Source }> {
  const { connector } = parseLocator(text);
  const [reader, writer] = await Promise.all([SOURCES[connector].load(), SINKS[connector].load()]);
  const resolved = resolveOptions(options);

  const knows = (shape: object, key: string) => givenOption(shape as Options, key) !== undefined;
  const reads = (key: string) => knows(reader.schema.shape, key) && !WRITE_ONLY.includes(key.toLowerCase());
  const writes = (key: string) => knows(writer.schema.shape, key) || !reads(key);
  const only = (keep: (key: string) => boolean) => {
    const kept: Record<string, unknown> = { ...resolved };
    for (const key of Object.keys(kept)) if (!keep(key)) delete kept[key];
    return kept;
  };

  // The `settings` of a ClickHouse sink are its table's; those of a source are its query's.
  const forReader = only((key) => reads(key) && key.toLowerCase() !== "settings");
  return { sink: await openSink(text, only(writes), sample), source: await openSource(text, forReader) };
}

function settingsFor(side: Side<unknown>, locator: Locator, options: Options): Options {
  const given = ownOptions(side, options);
  const defaults = Object.entries(side.defaults).filter(([name]) => givenOption(given, name) === undefined);
  return { ...Object.fromEntries(defaults), ...locatedOptions(side, locator, given), ...given };
}

/** The caller's options, which must not lead anywhere but where the locator says. */
export function ownOptions({ located }: Side<unknown>, options: Options): Options {
  const clash = located.find((name) => givenOption(options, name) !== undefined);
  if (clash) throw optionError(`Option "${clash}" is set by the path or URL; change it there.`);
  return resolveOptions(options);
}

function locatedOptions({ located }: Side<unknown>, locator: Locator, given: Options): Options {
  if (locator.connector === "files") return { path: locator.path };

  if (locator.connector === "clickhouse") {
    const named = ["query", "dbtable"].some((name) => givenOption(given, name) !== undefined);
    if (locator.table === undefined && !named) {
      throw optionError("The URL names no table. Write clickhouse+http://host:8123/database/table.");
    }
    return { ...clickhouseConnection(locator), table: locator.table };
  }

  if (locator.collection === undefined) {
    throw optionError(`The URL names no collection. Write ${locator.connector}://host:port/collection.`);
  }
  const [address = "", collection = ""] = located;
  return { [address]: locator.url, [collection]: locator.collection };
}

export function clickhouseConnection({ url, database, user, password }: ClickHouseLocator): Options {
  return { url, database, user, password };
}
