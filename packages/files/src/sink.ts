import { randomUUID } from "node:crypto";
import {
  checkSchema,
  type Job,
  noticeHandler,
  optionError,
  parseOptions,
  type Sink,
  throwIfAborted,
  VecferryError,
  vectorColumnsOf,
} from "@vecferry/core";
import { onFile } from "./errors.ts";
import { FORMAT_NAMES, formatOfPath } from "./format-name.ts";
import { FORMATS } from "./formats.ts";
import { type FileSinkOptions, sinkOptionsSchema } from "./options.ts";
import { layoutOf } from "./output/layout.ts";
import { reportLostSettings } from "./output/notices.ts";
import { standardOutput } from "./output/output.ts";
import { PartFolder } from "./output/part-folder.ts";
import { SingleFile } from "./output/single-file.ts";
import { storageOf } from "./output/storage-of.ts";
import { fullName } from "./remote/remote-path.ts";

/** Writes Parquet, Arrow IPC, JSON Lines, JSON or CSV to a file, a folder of parts or standard output. */
export function fileSink(options: FileSinkOptions): Sink {
  const settings = parseOptions(sinkOptionsSchema, options);
  const { path } = settings;
  const piped = path === "-";
  const storage = storageOf(path, settings);
  const name = piped ? "standard output" : fullName(path);

  const named =
    settings.format ?? formatOfPath(path) ?? (piped || path.startsWith("/dev/") ? "jsonl" : undefined);
  const layout = layoutOf(named ?? "parquet", settings);
  const { schemaless = false, expectation } = FORMATS[layout.format];

  const file = new SingleFile(piped ? (settings.stdout ?? standardOutput()) : name, layout, storage);
  const folder = new PartFolder(name, layout, storage);
  const targetOf = (job: Job) => (job.sequential ? file : folder);
  const writing = <T>(step: () => Promise<T>) => onFile("write", piped ? name : path, step);

  return {
    name,
    schemaless,
    vectorColumns: vectorColumnsOf(settings),
    wantsSample: () => false,
    guarantee: piped ? "at-least-once" : "atomic",
    ...(expectation && { expectation: async () => expectation }),

    begin: (
      schema,
      mode = "error",
      { signal, jobId = randomUUID(), distributed = false, onNotice, onWarning } = {},
    ) =>
      writing(async () => {
        throwIfAborted(signal);
        checkSchema(schema);
        reportLostSettings(schema, layout.format, noticeHandler(onNotice, onWarning));

        const job = { id: jobId, mode, distributed, signal };
        if (!piped && (/[\\/]$/.test(path) || (await storage.describe(name, signal))?.kind === "folder")) {
          return folder.begin(schema, job);
        }

        const asFolder = "end the path with / to write a folder of parts";
        if (!named)
          throw optionError(
            `its name tells no format; end it in .${FORMAT_NAMES.join(", .")}, set the option format, or ${asFolder}`,
          );
        if (distributed)
          throw new VecferryError("unsupported", `several processes cannot write one file; ${asFolder}`);
        return file.begin(schema, job);
      }),

    async open(job, task) {
      const writer = await writing(() => targetOf(job).open(job, task));
      return {
        write: (batch) => writing(() => writer.write(batch)),
        commit: () =>
          writing(() => {
            throwIfAborted(task.signal);
            return writer.commit();
          }),
        abort: writer.abort,
      };
    },

    async hasOldRows(job, { signal } = {}) {
      if (!(await targetOf(job).hasOldFiles(job, signal))) return false;
      // Few jobs come here, so the others need not load the readers.
      const { holdsRows } = await import("./output/old-rows.ts");
      return holdsRows(name, layout.format, settings, signal);
    },

    stage: (job, results) => writing(async () => (job.skip ? undefined : targetOf(job).stage(job, results))),
    commit: (job, results) =>
      writing(async () => (job.skip ? undefined : targetOf(job).commit(job, results))),
    abort: (job) => writing(() => targetOf(job).abort(job)),
  };
}
