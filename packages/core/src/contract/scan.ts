import type { RecordBatch, Schema } from "apache-arrow";
import { createProjection } from "../arrow/projection.ts";
import { rowReader } from "../arrow/row-reader.ts";
import { sliceRows, takeRows } from "../arrow/take-rows.ts";
import { compileFilters } from "../filters/compile-filter.ts";
import { type Filter, filterColumns } from "../filters/filter.ts";
import { resolvePath } from "../schema/column-path.ts";
import { hasRest } from "../schema/field-kind.ts";
import { type PlainRow, toPlain } from "../values/plain-value.ts";
import { type RejectHandler, reportReject, toReject } from "./reject.ts";
import type { Plan, ScanRequest, Source } from "./source.ts";

/**
 * The part of a request that a plan leaves to the consumer, but for the limit, which spans splits.
 * @internal
 */
export interface Leftover {
  /** The schema of the batches that `apply` returns. */
  schema: Schema;
  /** Filters and narrows a batch. `kept` has the indices of the rows that passed, when some did not. */
  apply(batch: RecordBatch): { batch: RecordBatch; kept?: number[] };
}

/** @internal */
export function createLeftover(
  plan: Pick<Plan, "schema" | "filters">,
  request: Pick<ScanRequest, "columns">,
): Leftover {
  const projection = request.columns && createProjection(plan.schema, request.columns);
  const select = plan.filters.length > 0 ? rowSelector(plan.schema, plan.filters) : undefined;

  return {
    schema: projection?.schema ?? plan.schema,
    apply(input) {
      const kept = select?.(input);
      const batch = projection?.apply(input) ?? input;
      return kept && kept.length < input.numRows ? { batch: takeRows(batch, kept), kept } : { batch };
    },
  };
}

function rowSelector(schema: Schema, filters: readonly Filter[]): (batch: RecordBatch) => number[] {
  const passes = compileFilters(filters, schema);
  const tested = filterColumns(filters).map((column) => resolvePath(column, schema).slice(0, 1));
  const narrow = hasRest(schema) ? undefined : createProjection(schema, tested);

  return (batch) => {
    const read = rowReader(narrow?.apply(batch) ?? batch);
    const kept: number[] = [];
    for (let index = 0; index < batch.numRows; index++) if (passes(read(index))) kept.push(index);
    return kept;
  };
}

export interface ScanOptions extends ScanRequest {
  onReject?: RejectHandler;
}

/** Reads exactly what the request asks of a source, one split after the other. */
export async function* scan(
  source: Source,
  { onReject, ...request }: ScanOptions = {},
): AsyncGenerator<RecordBatch> {
  const plan = await source.plan(request);
  const leftover = createLeftover(plan, request);
  let wanted = request.limit ?? Infinity;
  if (wanted <= 0) return;

  for (const split of plan.splits) {
    for await (const read of source.read(split, {
      signal: request.signal,
      onReject,
      onNotice: request.onNotice,
    })) {
      const batch = sliceRows(leftover.apply(read).batch, 0, wanted);
      if (batch.numRows > 0) yield batch;

      wanted -= batch.numRows;
      if (wanted <= 0) return;
    }
  }
}

/** `scan`, as plain objects. */
export async function* scanRows(source: Source, options: ScanOptions = {}): AsyncGenerator<PlainRow> {
  let number = 0;

  for await (const batch of scan(source, { shape: "open", ...options })) {
    const read = rowReader(batch);

    for (let index = 0; index < batch.numRows; index++) {
      let row: PlainRow;
      number++;
      try {
        row = toPlain(read(index)) as PlainRow;
      } catch (error) {
        await reportReject(toReject(error, number, ""), options.onReject);
        continue;
      }
      yield row;
    }
  }
}
