import {
  type ColumnPath,
  createLeftover,
  filterColumns,
  hasRest,
  type Row,
  resolvePath,
  type ScanRequest,
  type Sink,
  type Source,
  suggestion,
} from "@vecferry/core";
import {
  type ChosenMapping,
  chooseMapping,
  openSink,
  openSource,
  openTarget,
  parseLocator,
  wantsSample,
} from "@vecferry/locator";
import { planRequest } from "@vecferry/pipeline";
import type { Schema } from "apache-arrow";
import type { End } from "./places.ts";
import { Preview, sampleRows } from "./preview.ts";
import { warn } from "./terminal/output.ts";

/** Both ends of a job, opened and planned. Close `source` when done. */
export interface OpenEnds {
  source: Preview;
  sink: Sink;
  /** Reads the target back. */
  target?: Source;
  /** The schema of the rows that the sink gets. */
  schema: Schema;
  /** The Qdrant options that were chosen for the user, and the words to announce them. */
  mapping: ChosenMapping;
}

interface EndsJob extends Pick<ScanRequest, "columns" | "filters" | "limit" | "signal"> {
  checkpoint?: string;
  /** The target will be read back. */
  verify?: boolean;
}

export async function openEnds(from: End, to: End, job: EndsJob): Promise<OpenEnds> {
  const open = async (sample: Row[]) =>
    job.verify
      ? openTarget(to.locator, to.options, sample)
      : { sink: await openSink(to.locator, to.options, sample), source: undefined };

  // Wrong options on either side are refused before anything is read.
  const [unplanned, first] = await Promise.all([openSource(from.locator, from.options), open([])]);
  const source = await Preview.of(unplanned, planRequest({ ...job, to: first.sink }));

  try {
    const planned = source.planned.schema;
    const narrow = createLeftover({ schema: planned, filters: [] }, job);
    const { schema } = narrow;
    const toQdrant = parseLocator(to.locator).connector.startsWith("qdrant");

    // Without a schema, a misspelt column is just a key that no row has.
    const unchecked = hasRest(planned) ? [...(job.columns ?? []), ...filterColumns(job.filters ?? [])] : [];
    const looks = unchecked.length > 0 || (toQdrant && wantsSample(to.options, schema));
    const batch = looks ? await source.firstBatch() : undefined;
    if (batch && unchecked.length > 0) warnOfUnseen(unchecked, sampleRows(batch));
    const sample = batch ? sampleRows(narrow.apply(batch).batch) : [];

    const mapping = toQdrant ? chooseMapping(to.options, schema, sample) : { options: {}, notes: [] };
    const { sink, source: target } = sample.length > 0 ? await open(sample) : first;
    return { source, sink, target, schema, mapping };
  } catch (error) {
    await source.close();
    throw error;
  }
}

function warnOfUnseen(columns: readonly ColumnPath[], rows: readonly Row[]): void {
  const keys = [...new Set(rows.flatMap(Object.keys))];

  for (const name of new Set(columns.map((column) => resolvePath(column)[0] ?? ""))) {
    if (!keys.includes(name)) warn(`None of the first rows has "${name}".${suggestion(name, keys)}`);
  }
}
