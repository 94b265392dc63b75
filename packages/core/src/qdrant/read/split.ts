import type { RecordBatch } from "apache-arrow";
import type { Split, ReadOptions as SplitReadOptions } from "../../contract/source.ts";
import type { Filter } from "../../filters/filter.ts";
import { decodeSchema, encodeSchema } from "../../schema/schema-text.ts";
import { parseJson } from "../../values/parse-json.ts";
import { toPlain } from "../../values/plain-value.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import type { Value } from "../../values/value.ts";
import { explainLostCollection, reportChanges } from "./changes-during-read.ts";
import { readerOf } from "./find-collection.ts";
import { createPointFilter } from "./hidden-filters.ts";
import { noticesOf } from "./options.ts";
import { pageToBatch, type RowLayout, takesPayloadJson } from "./point-rows.ts";
import type { PayloadForm } from "./point-schema.ts";
import type { PointDigest } from "./resume-check.ts";
import { reportRoundedIntegers } from "./rounded-integers.ts";
import { scrollPages } from "./scroll.ts";
import type { Position, Scroll } from "./scroll-position.ts";
import type { Reader } from "./wire.ts";

/** What a split says. The first release stored only `scroll` and `layout`. */
export interface SplitContents {
  scroll: Scroll;
  layout: RowLayout;
  /** The collection's real name. */
  collection?: string;
  /** The filters that the source applies itself. */
  hidden?: Filter[];
  /** The collection's points when the read was planned, if this split is to compare them with those at its end. */
  total?: number;
  /** In the first split of a job that may be resumed. */
  digests?: PointDigest[];
}

/** Checkpoints store it. What may hold ids or large integers is exact JSON text, because plain JSON would round them. */
type StoredSplit = Split & {
  scroll: string;
  schema: string;
  form: PayloadForm;
  explicit: boolean;
  details?: string;
};

export function encodeSplit(id: string, { scroll, layout, ...details }: SplitContents): Split {
  const { schema, form, explicit } = layout;
  return {
    id,
    scroll: stringifyJson(scroll),
    schema: encodeSchema(schema),
    form,
    explicit,
    details: stringifyJson(details as Value),
  } satisfies StoredSplit;
}

export function decodeSplit(split: Split): SplitContents {
  const { scroll, schema, form, explicit, details = "{}" } = split as StoredSplit;
  return {
    ...(toPlain(parseJson(details)) as Partial<SplitContents>),
    scroll: parseJson(scroll) as Scroll,
    layout: { schema: decodeSchema(schema), form, explicit },
  };
}

/** The batches of one split. `given` has the name that the user gave, which may be an alias. */
export async function* readSplit(
  given: Reader,
  split: Split,
  { signal, onReject = given.options.on_reject, onNotice, onCursor, cursor }: SplitReadOptions = {},
): AsyncGenerator<RecordBatch> {
  const { scroll, layout, collection = given.options.collection, hidden = [], total } = decodeSplit(split);
  const reader = readerOf(given, collection);
  const report = noticesOf(reader.options, onNotice);
  const toBatch = pageToBatch(layout, onReject);
  const start = cursor === undefined ? undefined : (parseJson(String(cursor)) as Position);

  const session = reader.client.open(signal);
  try {
    const test = hidden.length > 0 ? createPointFilter(reader, session, hidden, layout.form) : undefined;
    const pages = scrollPages(reader, session, scroll, { start, payloadAsJson: takesPayloadJson(layout) });

    for await (const { points, after } of pages) {
      reportRoundedIntegers(points, report);
      const batch = await toBatch(points, after.points - points.length, await test?.(points));
      if (batch.numRows === 0) continue;

      onCursor?.(stringifyJson(after));
      yield batch;
    }
    await reportChanges(given, session, { collection, total }, report);
  } catch (error) {
    throw explainLostCollection(error, given, collection);
  } finally {
    session.end();
  }
}
