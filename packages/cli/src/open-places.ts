import {
  filterColumns,
  hasRest,
  type NoticeHandler,
  type Row,
  resolvePath,
  rowReader,
  type ScanRequest,
  type Sink,
  type Source,
  suggestion,
} from "@vecferry/core";
import { openSink, openSource, openTarget } from "@vecferry/locator";
import type { RecordBatch, Schema } from "apache-arrow";
import { commandNotices } from "./notices.ts";
import type { Place } from "./places.ts";

/** The source and the target of a job. Opening them does no I/O, so wrong options are refused before any is done. */
export interface OpenPlaces {
  source: Source;
  sink: Sink;
  /** Reads the target back. */
  target?: Source;
}

interface JobOutline extends Pick<ScanRequest, "columns" | "filters"> {
  /** The target will be read back. */
  readBack?: boolean;
  /** Receives each sentence that says which column the sink has chosen for what. */
  onMappingNote?: (note: string) => void;
}

export async function openPlaces(from: Place, to: Place, job: JobOutline): Promise<OpenPlaces> {
  const [source, { sink, source: target }] = await Promise.all([
    openSource(from.locator, from.options),
    job.readBack
      ? openTarget(to.locator, to.options)
      : openSink(to.locator, to.options).then((sink) => ({ sink, source: undefined })),
  ]);
  return { source: checkingNames(source, job), sink: announcingMapping(sink, job.onMappingNote), target };
}

/** A sink that says how it maps the rows, as soon as a job shows it the first of them. */
function announcingMapping(sink: Sink, onNote: JobOutline["onMappingNote"]): Sink {
  const { chooseMapping, expectation } = sink;
  if (!onNote || !chooseMapping) return sink;

  let announced = false;
  const announce = (schema: Schema, sample: readonly Row[] = []) => {
    if (announced) return;
    announced = true;
    for (const note of chooseMapping.call(sink, schema, sample).notes) onNote(note);
  };

  return withMethods(sink, {
    async begin(schema, mode, options) {
      announce(schema, options?.sample);
      return sink.begin(schema, mode, options);
    },
    expectation:
      expectation &&
      (async (schema, options) => {
        // A job that has begun keeps the mapping that it chose then.
        if (!options?.job && options?.sample) announce(schema, options.sample);
        return expectation.call(sink, schema, options);
      }),
  });
}

/** Without a schema, a misspelt column is only a key that no row has. This source points it out in its first batch. */
export function checkingNames(source: Source, { columns = [], filters = [] }: JobOutline): Source {
  let unchecked = [...columns, ...filterColumns(filters)].map((column) => resolvePath(column)[0] ?? "");
  if (unchecked.length === 0) return source;

  return withMethods(source, {
    async *read(split, options) {
      for await (const batch of source.read(split, options)) {
        if (unchecked.length > 0 && batch.numRows > 0) {
          if (hasRest(batch.schema)) reportUnseen(unchecked, batch, options?.onNotice);
          unchecked = [];
        }
        yield batch;
      }
    },
  });
}

function reportUnseen(names: readonly string[], batch: RecordBatch, onNotice?: NoticeHandler): void {
  const keys = new Set<string>();
  const read = rowReader(batch);
  const unseen = () => [...new Set(names)].filter((name) => !keys.has(name));

  for (let index = 0; index < batch.numRows && unseen().length > 0; index++) {
    try {
      for (const key of Object.keys(read(index))) keys.add(key);
    } catch {
      // The job will come to this row, and report it.
    }
  }

  for (const name of unseen()) {
    const message = `None of the first rows has "${name}".${suggestion(name, [...keys])}`;
    onNotice?.(commandNotices.column_not_seen(message));
  }
}

/** An object that has `methods`, and passes all else on to `original`, which may be an instance of a class. */
function withMethods<T extends object>(original: T, methods: Partial<T>): T {
  return new Proxy(methods, {
    has: (_, key) => key in original,
    get(_, key) {
      if (Object.hasOwn(methods, key)) return Reflect.get(methods, key);
      const member = Reflect.get(original, key);
      return typeof member === "function" ? member.bind(original) : member;
    },
  }) as T;
}
