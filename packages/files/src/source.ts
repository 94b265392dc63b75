import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import {
  castBatch,
  checkSchema,
  decodeSchema,
  encodeSchema,
  filterColumns,
  hasRest,
  type PlainJson,
  type Plan,
  parseOptions,
  type ReadOptions,
  requireColumn,
  resolvePath,
  type ScanRequest,
  type Source,
  type Split,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import { type RecordBatch, Schema } from "apache-arrow";
import { fileError } from "./errors.ts";
import { type FormatName, formatOfPath } from "./format-name.ts";
import { FORMATS } from "./formats.ts";
import { commonFormat } from "./input/common-format.ts";
import { addFolderColumns, type FolderValues, folderFields, folderValues } from "./input/folder-columns.ts";
import { diskFile, type InputFile } from "./input/input-file.ts";
import { type ListedFile, listFiles } from "./input/list-files.ts";
import { PipedFile } from "./input/piped-file.ts";
import { type FileSourceOptions, type SourceSettings, sourceOptionsSchema } from "./source-options.ts";

type FileSplit = {
  id: string;
  format: FormatName;
  schema: string;
  /** Null for a pipe. */
  file: { path: string; name: string; size: number; modified: number } | null;
  range: [number, number] | null;
  folders: FolderValues;
  notes: PlainJson;
};

/** Reads Parquet, Arrow IPC, JSON Lines, JSON or CSV from a file, a folder, a glob or standard input. */
export function fileSource(options: FileSourceOptions): Source {
  return new FileSource(parseOptions(sourceOptionsSchema, options));
}

class FileSource implements Source {
  readonly name: string;
  private readonly pipe: PipedFile;
  private readonly warned = new Set<string>();

  constructor(private readonly settings: SourceSettings) {
    const { path, stdin } = settings;
    this.name = path === "-" ? "standard input" : resolve(path);
    this.pipe =
      path === "-"
        ? new PipedFile(this.name, () => stdin ?? process.stdin)
        : new PipedFile(path, () => createReadStream(path));
  }

  private readonly warn = (message: string) => {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    if (this.settings.on_warning) this.settings.on_warning(message);
    else process.emitWarning(message, "VecferryWarning");
  };

  async schema({ signal }: { signal?: AbortSignal } = {}): Promise<Schema> {
    return (await this.plan({ signal })).schema;
  }

  async plan(request: ScanRequest = {}): Promise<Plan> {
    throwIfAborted(request.signal);
    this.pipe.signal = request.signal;
    try {
      return await this.planFiles(request);
    } catch (error) {
      this.pipe.release();
      throw fileError(error, "read", this.settings.path === "-" ? this.name : this.settings.path);
    }
  }

  private async planFiles({ columns, filters = [], shape = "typed", signal }: ScanRequest): Promise<Plan> {
    const { settings, warn } = this;
    const found = settings.path === "-" ? "pipe" : await listFiles(settings.path, warn);
    const listed = found === "pipe" ? [null] : withoutEmpty(found);
    const files = listed.map((file) => this.inputOf(file));

    const format = await commonFormat(files, settings.format);
    const paths = [...(columns ?? []), ...filterColumns(filters)];
    const named = (schema?: Schema) => paths.map((path) => resolvePath(path, schema)[0] as string);
    const survey = await FORMATS[format].reader.survey(files, {
      settings,
      warn,
      signal,
      shape,
      named: named(),
    });

    // A column that the files hold themselves is read from them.
    const held = new Set(settings.schema ? [] : survey.schema.names);
    const folders = listed.map((file) =>
      folderValues(file?.folders ?? []).filter(([name]) => !held.has(name)),
    );
    const fields = [...survey.schema.fields, ...folderFields(folders, survey.schema)];
    const whole = checkSchema(new Schema(settings.schema?.fields ?? fields, survey.schema.metadata));
    if (settings.schema) for (const { name } of whole.fields) requireColumn(new Schema(fields), name);

    const schema = columns && !hasRest(whole) ? select(whole, named(whole)) : whole;
    const shared = { format, schema: encodeSchema(schema), notes: survey.notes ?? null };
    const splits = listed.flatMap((file, at) =>
      ranges(survey.units?.[at] ?? 1, settings.partitions ?? 1).map(
        (range, part): FileSplit => ({
          id: (file?.name ?? this.name) + (range ? `#${part + 1}` : ""),
          ...shared,
          file: file && { path: file.path, name: file.name, size: file.size, modified: file.modified },
          range,
          folders: folders[at] ?? [],
        }),
      ),
    );

    return {
      schema,
      splits,
      filters: [...filters],
      pushed: schema === whole ? [] : [`columns: ${schema.names.join(", ")}`],
      estimatedRows: survey.rows,
      fingerprint: found === "pipe" ? undefined : fingerprint(found, settings),
    };
  }

  async *read(split: Split, options: ReadOptions = {}): AsyncGenerator<RecordBatch> {
    const { file, format, range, folders, notes, schema: encoded } = split as FileSplit;
    const { settings, warn } = this;
    const input = this.inputOf(file);
    const schema = decodeSchema(encoded);
    const stored = new Schema(
      schema.fields.filter(({ name }) => !folders.some(([folder]) => folder === name)),
    );
    this.pipe.signal = options.signal;

    try {
      throwIfAborted(options.signal);
      await checkUnchanged(file);

      let rows = 0;
      const request = { ...options, settings, warn, notes, range: range ?? undefined, schema: stored };
      for await (const batch of FORMATS[format].reader.read(input, request)) {
        yield castBatch(addFolderColumns(batch, folders, schema), schema, rows + 1);
        rows += batch.numRows;
        throwIfAborted(options.signal);
      }
      await checkUnchanged(file);
    } catch (error) {
      throw fileError(error, "read", input.name);
    }
  }

  private inputOf(file: FileSplit["file"]): InputFile {
    return file ? diskFile(file.path, file.name, file.size) : this.pipe;
  }
}

/** Spark leaves an empty text file for an empty partition. An empty Parquet or Arrow file is a cut one. */
function withoutEmpty(files: ListedFile[]): ListedFile[] {
  const kept = files.filter(
    ({ size, path }) => size > 0 || /^(parquet|arrow)/.test(formatOfPath(path) ?? ""),
  );
  return kept.length > 0 ? kept : files.slice(0, 1);
}

function select(schema: Schema, names: readonly string[]): Schema {
  for (const name of names) requireColumn(schema, name);
  return new Schema(
    schema.fields.filter((field) => names.includes(field.name)),
    schema.metadata,
  );
}

function ranges(units: number, partitions: number): FileSplit["range"][] {
  const count = Math.min(units, partitions);
  if (count <= 1) return [null];

  const bound = (index: number) => Math.floor((units * index) / count);
  return Array.from({ length: count }, (_, index) => [bound(index), bound(index + 1)]);
}

function fingerprint(
  files: readonly ListedFile[],
  { path, schema, stdin, ...settings }: SourceSettings,
): string {
  const facts = files.map((file) => [file.path, file.size, file.modified]);
  return createHash("sha256")
    .update(JSON.stringify([facts, settings]))
    .digest("hex");
}

async function checkUnchanged(file: FileSplit["file"]): Promise<void> {
  if (!file) return;

  const { size, mtimeMs } = await stat(file.path);
  if (size !== file.size || mtimeMs !== file.modified) {
    throw new VecferryError(
      "mismatch",
      "it has changed since the job was planned; run the job again from the start",
    );
  }
}
