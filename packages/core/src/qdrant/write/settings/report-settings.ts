import type { NoticeHandler, NoticeMaker } from "../../../contract/notice.ts";
import type { JsonObject } from "../../../values/value.ts";
import {
  type CollectionDescription,
  isCustomSharded,
  section,
  vectorSpecs,
  withVectors,
} from "../../collection.ts";
import { storedName } from "../mapping/mapping.ts";
import { writeNotices } from "../notices.ts";
import type { WriteOptions } from "../options.ts";
import { vectorLabel } from "../point-rules.ts";
import type { Writer } from "../writer.ts";
import { type FlatSettings, flatIndex, flatSettings, flatten } from "./flat-settings.ts";

function reportAll(
  notify: NoticeHandler,
  make: NoticeMaker,
  opening: string,
  items: readonly string[],
  closing = "",
): void {
  if (items.length > 0)
    notify(make(`${opening}: ${items.join("; ")}.${closing && ` ${closing}`}`, items.length));
}

function differingPaths(left: FlatSettings, right: FlatSettings): string[] {
  return [...new Set([...left.keys(), ...right.keys()])]
    .filter((path) => left.get(path) !== right.get(path))
    .sort();
}

const shown = (text: string | undefined) => text ?? "not set";

/** Names each setting that a created collection was asked for and, read back, does not have. */
export function reportUnappliedSettings(
  { collection }: Writer,
  wanted: CollectionDescription,
  actual: CollectionDescription,
  notify: NoticeHandler,
): void {
  // The rows, and not the model, decide which vectors there are and what sizes they have.
  const created = vectorSpecs(actual.config);
  const specs = [...vectorSpecs(wanted.config)].flatMap(([name, { kind, params }]) => {
    const { size: _size, ...settings } = params;
    return created.get(name)?.kind === kind ? [[name, { kind, params: settings }] as const] : [];
  });
  const fitted = new Map([
    ...[...created].map(([name, { kind }]) => [name, { kind, params: {} }] as const),
    ...specs,
  ]);

  const asked = flatSettings({ ...wanted, config: withVectors(wanted.config, fitted) });
  const found = flatSettings(actual);
  const unapplied = [...asked]
    .filter(([path, text]) => found.get(path)?.toLowerCase() !== text.toLowerCase())
    .map(([path, text]) => `${path} is ${shown(found.get(path))}, not ${text}`);

  const opening = `The server did not apply these settings of "${collection}"`;
  reportAll(
    notify,
    writeNotices.settings_not_applied,
    opening,
    unapplied,
    "It may be too old for them, or have too few nodes.",
  );
  reportUndecoded(`"${collection}"`, actual, notify);
}

export function reportUndecoded(
  subject: string,
  { undecoded_fields = [] }: CollectionDescription,
  notify: NoticeHandler,
): void {
  const opening = `${subject} has settings that vecferry cannot decode over gRPC, and so can neither keep nor check`;
  reportAll(notify, writeNotices.settings_unreadable, opening, undecoded_fields, "HTTP carries them.");
}

/** Names each setting that an overwrite changes although no option asks for that. */
export function reportChangedSettings(
  { collection, options }: Writer,
  replaced: CollectionDescription,
  created: CollectionDescription,
  notify: NoticeHandler,
): void {
  const [before, after] = [flatSettings(replaced), flatSettings(created)];
  const isNamed = namedByOptions(options);
  // A further index or shard key takes nothing away.
  const isAddition = (path: string) => /^(payload_indexes|shard_keys)\./.test(path) && !before.has(path);

  const changes = differingPaths(before, after)
    .filter((path) => !isNamed(path) && !isAddition(path))
    .map((path) => `${path} from ${shown(before.get(path))} to ${shown(after.get(path))}`);
  const opening = `The overwrite changes these settings of "${collection}"`;
  reportAll(
    notify,
    writeNotices.settings_changed,
    opening,
    changes,
    "To choose one, name it in collection_config.",
  );
}

function namedByOptions(options: WriteOptions): (path: string) => boolean {
  const overrides = options.collection_config ?? {};
  const named = [...flatten(overrides).keys()];
  // One kind of quantization replaces another.
  if (overrides.quantization_config) named.push("quantization_config");
  if (options.shard_key_field !== undefined || options.shard_key_selector) named.push("sharding_method");
  if (options.shard_key_field === null || overrides.shard_number || overrides.replication_factor)
    named.push("shard_keys");

  return (path) =>
    named.some((name) => path === name || path.startsWith(`${name}.`)) ||
    (options.distance !== undefined && /^vectors\.(.*\.)?distance$/.test(path));
}

/** Compares what a source says of its collection, and what the options ask for, with an existing target. */
export function reportDifferences(
  { collection, options }: Writer,
  source: CollectionDescription | undefined,
  target: CollectionDescription,
  notify: NoticeHandler,
): void {
  const values: string[] = [];
  const indexes: string[] = [];
  const sourceSpecs = new Map(
    [...vectorSpecs(source?.config ?? {})].map(([name, spec]) => [
      storedName(options, name || (options.vector_name ?? "")),
      spec,
    ]),
  );
  const asked = vectorSpecs(options.collection_config ?? {});

  for (const [name, { kind, params }] of vectorSpecs(target.config)) {
    const original = sourceSpecs.get(name)?.params;
    const distance = kind === "sparse" ? undefined : options.distance;
    const wanted = valueSettings(
      { ...original, ...(distance && { distance }), ...asked.get(name)?.params },
      original !== undefined,
    );
    const found = valueSettings(params, true);

    for (const [setting, value] of Object.entries(wanted)) {
      if (value !== undefined && value !== found[setting])
        values.push(`the ${setting} of the ${vectorLabel(name)} is ${found[setting]}, not ${value}`);
    }
    if (!source || !original) continue;

    const [before, after] = [
      indexSettings(source.config, original, kind),
      indexSettings(target.config, params, kind),
    ];
    for (const path of differingPaths(before, after))
      indexes.push(
        `${path} of the ${vectorLabel(name)} is ${shown(after.get(path))}, not ${shown(before.get(path))}`,
      );
  }

  if (source) indexes.push(...payloadIndexDifferences(source, target));
  if (source && isCustomSharded(source) && !isCustomSharded(target)) indexes.push("it has no shard keys");

  const subject = `The collection "${collection}" differs from ${source ? "the source" : "the options"}`;
  reportAll(
    notify,
    writeNotices.vector_settings_differ,
    subject,
    values,
    "Stored values or scores will differ too.",
  );
  reportAll(notify, writeNotices.index_settings_differ, `${subject} in its indexes`, indexes);
}

/** The settings that decide what is stored and how it is scored. With `complete`, a missing one has its default. */
function valueSettings(params: JsonObject, complete: boolean): Record<string, unknown> {
  return {
    distance: params.distance,
    datatype: params.datatype ?? section(params, "index").datatype ?? (complete ? "float32" : undefined),
    modifier: params.modifier ?? (complete ? "none" : undefined),
  };
}

/** The settings that decide which neighbours a search finds. A vector's own ones go before the collection's. */
function indexSettings(config: JsonObject, params: JsonObject, kind: string): FlatSettings {
  if (kind === "sparse") return new Map();

  const {
    m = null,
    ef_construct = null,
    payload_m = null,
  } = { ...section(config, "hnsw_config"), ...section(params, "hnsw_config") };
  const quantization_config = params.quantization_config ?? config.quantization_config ?? null;
  const flat = flatten({ hnsw_config: { m, ef_construct, payload_m }, quantization_config });
  return new Map([...flat].filter(([path, text]) => text !== "null" && !/always_ram|memory/.test(path)));
}

function payloadIndexDifferences(source: CollectionDescription, target: CollectionDescription): string[] {
  return Object.entries(source.payload_indexes).flatMap(([field, index]) => {
    const other = Object.hasOwn(target.payload_indexes, field) ? target.payload_indexes[field] : undefined;
    if (other === undefined) return `the payload index on "${field}" is missing`;

    const [before, after] = [flatIndex(index), flatIndex(other)];
    return differingPaths(before, after).map(
      (path) =>
        `${path} of the payload index on "${field}" is ${shown(after.get(path))}, not ${shown(before.get(path))}`,
    );
  });
}
