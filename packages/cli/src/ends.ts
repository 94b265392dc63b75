import { resolve } from "node:path";
import {
  createLeftover,
  optionError,
  type Row,
  type ScanRequest,
  type Sink,
  type Source,
} from "@vecferry/core";
import {
  chooseMapping,
  type Locator,
  type Options,
  openSink,
  openSource,
  openTarget,
  parseLocator,
  wantsSample,
} from "@vecferry/locator";
import { planRequest } from "@vecferry/pipeline";
import type { Schema } from "apache-arrow";
import { connectorOptions, type Flags } from "./flags.ts";
import { Preview } from "./preview.ts";

/** A source or target as the user gave it, with its options resolved. */
export interface End {
  locator: string;
  options: Options;
}

/** Both ends of a job, opened and planned. Close `source` when done. */
export interface OpenEnds {
  source: Preview;
  sink: Sink;
  /** Reads the target back. */
  target?: Source;
  /** The schema of the rows that the sink gets. */
  schema: Schema;
  sample: Row[];
  /** The Qdrant options that were chosen for the user, and the words to announce them. */
  mapping: { options: Record<string, string>; notes: string[] };
}

export function readEnds([source = "", target = ""]: string[], flags: Flags): { from: End; to: End } {
  return {
    from: { locator: source, options: connectorOptions(flags, "from") },
    to: { locator: target, options: connectorOptions(flags, "to") },
  };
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
    const { schema } = createLeftover(source.planned, job);
    const toQdrant = parseLocator(to.locator).connector.startsWith("qdrant");
    const sample = toQdrant && wantsSample(to.options, schema) ? await source.sample() : [];

    const mapping = toQdrant ? chooseMapping(to.options, schema, sample) : { options: {}, notes: [] };
    const { sink, source: target } = sample.length > 0 ? await open(sample) : first;
    return { source, sink, target, schema, sample, mapping };
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** A job that reads what it writes may never end, or double every row. The pipeline guards files. */
export function refuseSameEnds(from: End, to: End): void {
  const place = placeOf(parseLocator(from.locator));
  if (place !== undefined && place === placeOf(parseLocator(to.locator))) {
    throw optionError("The source and the target are the same. Copy to another name.");
  }
}

function placeOf(locator: Locator): string | undefined {
  if (locator.connector === "files") return undefined;

  const server = locator.url.toLowerCase().replace(/\/\/(127\.0\.0\.1|\[::1\]):/, "//localhost:");
  if (locator.connector === "clickhouse") return JSON.stringify([server, locator.database, locator.table]);
  return JSON.stringify([server.replace(/:6334$/, ":6333"), locator.collection]);
}

/** For another process, which has another working folder. */
export function portable({ locator, options }: End): End {
  const parsed = parseLocator(locator);
  if (parsed.connector !== "files") return { locator, options };
  return { locator: resolve(parsed.path) + (parsed.path.endsWith("/") ? "/" : ""), options };
}
