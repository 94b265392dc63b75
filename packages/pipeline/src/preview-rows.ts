import {
  type NoticeHandler,
  type Plan,
  parseOptions,
  type RejectHandler,
  reportReject,
  type Shape,
  type Sink,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import type { SelectionOptions } from "./option-types.ts";
import { selectionSchema } from "./options.ts";
import { planRequest } from "./read/plan-request.ts";
import { readPlan } from "./read/read-plan.ts";
import { RowReading } from "./read/row-reading.ts";
import { describeEdit, orderEdits } from "./reshape/edits.ts";
import type { ReshapingOptions } from "./reshape/reshaping.ts";

export interface PreviewOptions extends SelectionOptions {
  /** The sink that the rows would go to. Without it, the source is asked for `shape`. */
  to?: Sink;
  /** Defaults to `open`. */
  shape?: Shape;
  /** Receives rows that cannot be read or reshaped. Without it the first one is an error. */
  onReject?: RejectHandler;
  onNotice?: NoticeHandler;
}

export interface RowPreview {
  plan: Plan;
  /** The schema of the batches. */
  schema: Schema;
  /** Read them to their end, or call `return`, to free the source. */
  batches: AsyncGenerator<RecordBatch>;
}

/** Reads rows as `copy` would give them to its sink, and writes nothing. */
export async function previewRows({
  to,
  shape = "open",
  onReject,
  onNotice,
  ...options
}: PreviewOptions): Promise<RowPreview> {
  const settings = parseOptions(selectionSchema, options);
  const { from, columns, filters, limit, signal } = settings;

  const request = {
    ...(to ? planRequest({ ...settings, to }) : { columns, filters, limit, signal, shape }),
    onNotice,
  };
  const plan = await from.plan(request);
  const reading = new RowReading(plan, { ...settings, onNotice, to: to ?? { schemaless: shape === "open" } });

  async function* read(): AsyncGenerator<RecordBatch | undefined> {
    const rows = readPlan(reading, plan.splits, {
      onNotice,
      onReject: (reject) => reportReject(reject, onReject),
    });
    try {
      const first = reading.needsFirstRows ? (await rows.next()).value : undefined;
      await reading.checkPathsAhead(plan, request);
      yield undefined;

      if (first) yield first.batch;
      for await (const { batch } of rows) yield batch;
      reading.checkPathsAtEnd();
    } finally {
      await rows.return(undefined);
    }
  }

  // The first step settles the schema, and leaves the generator where `return` frees the source.
  const batches = read();
  await batches.next();
  return { plan, schema: reading.schema, batches: batches as AsyncGenerator<RecordBatch> };
}

/** One line for each step of a reshaping, in the order in which they run. */
export function describeReshaping({ rename, drop, set }: ReshapingOptions): string[] {
  const schema = selectionSchema.pick({ rename: true, drop: true, set: true });
  return orderEdits(parseOptions(schema, { rename, drop, set })).map(describeEdit);
}
