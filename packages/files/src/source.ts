import {
  fileError,
  type NoticeHandler,
  type NoticeReport,
  noticeHandler,
  type PlainJson,
  type Plan,
  type ReadOptions,
  type ScanRequest,
  type Source,
  type Split,
  throwIfAborted,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import { onFile } from "./errors.ts";
import type { FileSplit } from "./file-split.ts";
import { readerOf } from "./formats.ts";
import { commonFormat } from "./input/common-format.ts";
import { InputSet, withoutEmpty } from "./input/input-set.ts";
import { planFiles, type SourceInputs } from "./plan-files.ts";
import { isWebPath, parseWebPath } from "./remote/remote-path.ts";
import { type FileSourceOptions, parseSourceOptions, type SourceSettings } from "./source-options.ts";
import { SplitReader } from "./split-reader.ts";

/** Reads Parquet, Arrow IPC, JSON Lines, JSON, CSV or NumPy from a file, a folder, a glob, a URL or standard input. */
export function fileSource(options: FileSourceOptions): Source {
  return new FileSource(parseSourceOptions(options));
}

class FileSource implements Source {
  readonly name: string;
  private readonly inputs: SourceInputs;
  /** Tells each message once, to the option `on_warning` or else as a process warning. */
  private readonly warn: NoticeHandler;

  constructor(
    private readonly settings: SourceSettings,
    finalName?: string,
  ) {
    const { path, vectors, on_warning } = settings;
    this.inputs = {
      rows: new InputSet(path, settings, finalName),
      vectors:
        vectors === undefined ? undefined : new InputSet(vectors, settingsForVectors(vectors, settings)),
    };
    this.name = this.inputs.rows.name;
    this.warn = noticeHandler(
      undefined,
      on_warning ?? ((message) => process.emitWarning(message, "VecferryWarning")),
    );
  }

  async schema({ signal }: { signal?: AbortSignal } = {}): Promise<Schema> {
    return (await this.plan({ signal })).schema;
  }

  async plan(request: ScanRequest = {}): Promise<Plan> {
    const { signal, onNotice } = request;
    throwIfAborted(signal);

    // Notices wait for the end, so that the error of a strict job is not taken for a failure to read.
    const pending = new PendingNotices(this.handlerFor(onNotice));
    const context = { settings: this.settings, notify: pending.add, signal };
    const plan = await this.inputs.rows.attempt(() => planFiles(this.inputs, request, context));
    try {
      pending.flush();
    } catch (error) {
      this.inputs.rows.release();
      throw error;
    }
    return plan;
  }

  async *read(split: Split, options: ReadOptions = {}): AsyncGenerator<RecordBatch> {
    const pending = new PendingNotices(this.handlerFor(options.onNotice));

    for await (const batch of this.readSplit(split as FileSplit, options, pending.add)) {
      pending.flush();
      yield batch;
    }
    pending.flush();
  }

  private async *readSplit(split: FileSplit, options: ReadOptions, notify: NoticeHandler) {
    const { inputs, settings } = this;
    const { signal } = options;
    const input = inputs.rows.open(split.file, signal);

    try {
      throwIfAborted(signal);
      await inputs.rows.checkUnchanged(split.file, signal);
      yield* new SplitReader(split, inputs, { settings, notify, signal }, options).read(input);
      await inputs.rows.checkUnchanged(split.file, signal);
    } catch (error) {
      throw fileError(error, "read", input.name);
    }
  }

  /** Parquet, NumPy and Arrow's file format state their rows. Text, a pipe or a condition would take a read. */
  async count({ filters = [], signal }: ScanRequest = {}): Promise<number | undefined> {
    if (filters.length > 0) return undefined;
    const { rows: inputs } = this.inputs;

    return inputs.attempt(async () => {
      const listed = withoutEmpty(await inputs.list(() => {}, signal));
      if (listed.includes(null)) return undefined;

      const files = listed.map((file) => inputs.open(file, signal));
      const { count } = readerOf(await commonFormat(files.slice(0, 1), this.settings.format));
      if (!count) return undefined;

      // Files of several kinds are refused here in the same words as in a plan.
      await commonFormat(files, this.settings.format);
      let total = 0;
      for (const file of files) {
        throwIfAborted(signal);
        const rows = await onFile("read", file.name, () => count(file));
        if (rows === undefined) return undefined;
        total += rows;
      }
      return total;
    });
  }

  /** The sink wrote these files, so the apostrophes that guard formulas are its own. */
  staged(location: PlainJson): Source {
    const { path, name } = location as { path: string; name?: string };
    return new FileSource({ ...this.settings, path, guardIsAssumed: false }, name);
  }

  /** A job's handler takes the place of the process warning, but not that of the option `on_warning`. */
  private handlerFor(onNotice: NoticeHandler | undefined): NoticeHandler {
    return (report) => {
      if (!onNotice || this.settings.on_warning) this.warn(report);
      onNotice?.(report);
    };
  }
}

/** Headers may hold a token, which is only for the server that the path names. */
function settingsForVectors(vectors: string, settings: SourceSettings): SourceSettings {
  const [rowsOrigin, vectorsOrigin] = [settings.path, vectors].map((path) =>
    isWebPath(path) ? parseWebPath(path).origin : undefined,
  );
  return rowsOrigin === undefined || rowsOrigin === vectorsOrigin
    ? settings
    : { ...settings, headers: undefined };
}

/** Adds up reports, since a reader may give one for each row. */
class PendingNotices {
  private readonly reports = new Map<string, NoticeReport>();

  constructor(private readonly handler: NoticeHandler) {}

  readonly add: NoticeHandler = (report) => {
    const count = report.count + (this.reports.get(report.message)?.count ?? 0);
    this.reports.set(report.message, { ...report, count });
  };

  flush(): void {
    const reports = [...this.reports.values()];
    this.reports.clear();
    for (const report of reports) this.handler(report);
  }
}
