import type { Row, Sink, Source } from "@vecferry/core/connector";
import { locate } from "./parse-locator.ts";
import { givenOption, type Options, resolveOptions } from "./resolve-options.ts";
import { createSide, loadSide, lowerCased } from "./sides.ts";
import { withSample } from "./with-sample.ts";

/** The source that a path or URL names. Opening it does no I/O beyond following `file:` values. */
export async function openSource(text: string, options: Options = {}): Promise<Source> {
  const located = locate(text);
  return createSide(await loadSide(located, "source"), located, options);
}

/** As `openSource`, for a caller that wants only the first `rows` rows, and wants them soon. */
export async function openPreview(text: string, options: Options, rows: number): Promise<Source> {
  const located = locate(text);
  const definition = await loadSide(located, "source");
  const defaults = { ...definition.defaults, ...definition.previewOptions?.(rows) };
  return createSide({ ...definition, defaults }, located, options);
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
  const located = locate(text);
  return withSample(createSide(await loadSide(located, "sink"), located, options), sample);
}

/** A target's sink, and a source that reads it back. Each gets those of the options that it knows. */
export async function openTarget(
  text: string,
  options: Options = {},
  sample: readonly Row[] = [],
): Promise<{ sink: Sink; source: Source }> {
  const located = locate(text);
  const [reader, writer] = await Promise.all([loadSide(located, "source"), loadSide(located, "sink")]);
  const resolved = resolveOptions(options);

  const knows = (shape: Options, key: string) => givenOption(shape, key) !== undefined;
  const isWriteOnly = (key: string) =>
    writer.writeOnlyOptions?.some((name) => name.toLowerCase() === key.toLowerCase());
  const reads = (key: string) => knows(reader.schema.shape, key) && !isWriteOnly(key);
  // The sink also gets the options that nobody knows, so that it refuses them.
  const writes = (key: string) => knows(writer.schema.shape, key) || !reads(key);

  const only = (keep: (key: string) => boolean) => {
    const kept: Record<string, unknown> = { ...resolved };
    for (const key of Object.keys(kept)) if (!keep(key)) delete kept[key];
    return kept;
  };
  const defaults = { ...reader.defaults, ...writer.readBackOptions?.(located.address, lowerCased(resolved)) };
  return {
    sink: await openSink(text, only(writes), sample),
    source: createSide({ ...reader, defaults }, located, only(reads)),
  };
}
