import { createHash } from "node:crypto";
import {
  checkSchema,
  encodeSchema,
  type Filter,
  filterColumns,
  hasRest,
  optionError,
  type Plan,
  requireColumn,
  resolvePath,
  type ScanRequest,
  stringifyJson,
  type Value,
} from "@vecferry/core";
import { type Field, Schema } from "apache-arrow";
import { onFile } from "./errors.ts";
import type { FileSplit } from "./file-split.ts";
import type { FormatReader, ReadContext, Survey } from "./format.ts";
import { readerOf } from "./formats.ts";
import { commonFormat } from "./input/common-format.ts";
import { folderFields, folderValues } from "./input/folder-columns.ts";
import type { InputFile } from "./input/input-file.ts";
import { factsOf, type InputSet, withoutEmpty } from "./input/input-set.ts";
import type { FileFacts } from "./input/locate-input.ts";
import { shareVectors, surveyVectors, type VectorSurvey } from "./npy/vector-files.ts";
import { withoutRemoteOptions } from "./remote/remote-options.ts";
import type { SourceSettings } from "./source-options.ts";
import { rowsWithKey } from "./text/rows-with-key.ts";
import { findUndeclared } from "./undeclared-filters.ts";

/** The files of a source: those of its path, and those of the option `vectors`. */
export interface SourceInputs {
  rows: InputSet;
  vectors: InputSet | undefined;
}

export async function planFiles(
  inputs: SourceInputs,
  request: ScanRequest,
  context: ReadContext,
): Promise<Plan> {
  const { columns, filters = [], shape = "typed" } = request;
  const { settings, notify, signal } = context;
  const found = await inputs.rows.list(notify, signal);
  const listed = withoutEmpty(found);
  const files = listed.map((file) => inputs.rows.open(file, signal));
  const vectors = inputs.vectors && (await surveyVectors(inputs.vectors, context));

  const format = await commonFormat(files, settings.format);
  if (settings.row_numbers !== undefined && format !== "npy")
    throw optionError("row_numbers is only for .npy files");
  const reader = readerOf(format);
  const paths = [...(columns ?? []), ...filterColumns(filters)];
  const named = (schema?: Schema) => paths.map((path) => resolvePath(path, schema)[0] as string);
  const undeclared = findUndeclared(filters, settings.schema);

  const inFolders = listed.map((file) => folderValues(file?.folders ?? []));
  const outside = new Set([...inFolders.flat().map(([name]) => name), vectors?.field.name]);
  const survey = await reader.survey(files, {
    ...context,
    shape,
    named: named().filter((name) => !outside.has(name)),
    undeclared: undeclared.columns.filter((name) => !outside.has(name)),
  });

  // A column that the files hold themselves is read from them.
  const held = new Set(settings.schema ? [] : survey.schema.names);
  const folders = inFolders.map((values) => values.filter(([name]) => !held.has(name)));
  if (vectors && held.has(vectors.field.name)) throw vectorNameTaken(vectors.field.name);

  const stored = survey.schema.fields.filter(({ name }) => name !== vectors?.field.name);
  const available = [...stored, ...folderFields(folders, survey.schema), ...(vectors ? [vectors.field] : [])];
  const whole = checkSchema(new Schema(outputFields(available, settings, vectors), survey.schema.metadata));
  for (const name of undeclared.columns) requireColumn(new Schema(available), name);

  const isDeclared = (name: string) => !undeclared.columns.includes(name) || whole.names.includes(name);
  const schema = columns && !hasRest(whole) ? select(whole, named(whole).filter(isDeclared)) : whole;
  const wide = widen(schema, available, undeclared.columns);
  const skipsRows = reader.filterPushdown !== undefined && filters.length > 0 && !vectors;

  const shared = {
    format,
    schema: encodeSchema(schema),
    notes: survey.notes ?? null,
    ...(skipsRows && { filters: filtersText(filters) }),
    ...(wide !== schema && {
      undeclared: { filters: filtersText(undeclared.filters), schema: encodeSchema(wide) },
    }),
  };
  const rowCounts = vectors && (await countRows(reader, files, survey, vectors.field.name, context));
  const shares = vectors && rowCounts && shareVectors(vectors, rowCounts, inputs.vectors?.name ?? "");

  // Rows are paired with vectors by their position, which only a read of the whole file knows.
  const partitions = vectors ? 1 : (settings.partitions ?? 1);
  const splits = listed.flatMap((file, at) =>
    ranges(survey.units?.[at] ?? 1, partitions).map(
      (range, part): FileSplit => ({
        id: (file?.name ?? inputs.rows.name) + (range ? `#${part + 1}` : ""),
        ...shared,
        file: factsOf(file),
        range,
        folders: folders[at] ?? [],
        fileNotes: survey.fileNotes?.[at] ?? null,
        ...(shares && { vectors: shares[at] }),
      }),
    ),
  );

  return {
    schema,
    splits,
    filters: filters.filter((filter) => !undeclared.filters.includes(filter)),
    pushed: [
      ...(schema === whole ? [] : [`columns: ${schema.names.join(", ")}`]),
      ...(skipsRows ? [reader.filterPushdown as string] : []),
    ],
    narrowedBy: format === "csv" && settings.skip_rows ? ["skip_rows"] : [],
    estimatedRows: vectors?.files.at(-1)?.end ?? survey.rows,
    fingerprint: fingerprint([...found, ...(vectors?.files.map(({ file }) => file) ?? [])], settings),
  };
}

/** The option `schema` chooses the columns, except that vectors which were asked for are always among them. */
function outputFields(
  available: Field[],
  { schema }: SourceSettings,
  vectors: VectorSurvey | undefined,
): Field[] {
  if (!schema) return available;

  for (const { name } of schema.fields) requireColumn(new Schema(available), name);
  return vectors && !schema.names.includes(vectors.field.name)
    ? [...schema.fields, vectors.field]
    : schema.fields;
}

function select(schema: Schema, names: readonly string[]): Schema {
  for (const name of names) requireColumn(schema, name);
  return new Schema(
    schema.fields.filter((field) => names.includes(field.name)),
    schema.metadata,
  );
}

/** The schema with some columns as the files have them. */
function widen(schema: Schema, available: readonly Field[], names: readonly string[]): Schema {
  if (names.length === 0) return schema;

  const others = schema.fields.filter(({ name }) => !names.includes(name));
  return new Schema([...others, ...available.filter(({ name }) => names.includes(name))]);
}

function filtersText(filters: readonly Filter[]): string {
  return stringifyJson(filters as unknown as Value, { nonFinite: true });
}

function ranges(units: number, partitions: number): FileSplit["range"][] {
  const count = Math.min(units, partitions);
  if (count <= 1) return [null];

  const bound = (index: number) => Math.floor((units * index) / count);
  return Array.from({ length: count }, (_, index) => [bound(index), bound(index + 1)]);
}

/** The rows of each file, bad ones too, since each of them has a vector. */
async function countRows(
  reader: FormatReader,
  files: readonly InputFile[],
  { schema, notes, fileNotes }: Survey,
  vectorName: string,
  context: ReadContext,
): Promise<number[]> {
  const byReading = async (file: InputFile, at: number) => {
    let rows = 0;
    await file.keep();
    const request = {
      ...context,
      notify: () => {},
      onReject: () => rows++,
      notes,
      fileNotes: fileNotes?.[at],
    };

    for await (const batch of reader.read(file, {
      ...request,
      schema: hasRest(schema) ? schema : new Schema(),
    })) {
      if (rowsWithKey(batch, vectorName).size > 0) throw vectorNameTaken(vectorName);
      rows += batch.numRows;
    }
    return rows;
  };

  const counts: number[] = [];
  for (const [at, file] of files.entries()) {
    counts.push(
      await onFile("read", file.name, async () => (await reader.count?.(file)) ?? byReading(file, at)),
    );
  }
  return counts;
}

function vectorNameTaken(name: string): Error {
  return optionError(
    `it has a column "${name}" already; give the vectors another name with the option vectors_as`,
  );
}

/** Checkpoints hold it, so it must stay the same for the same files and options. A pipe has none. */
function fingerprint(
  files: readonly (FileFacts | null)[],
  { path, schema, stdin, vectors, guardIsAssumed, threads, ...settings }: SourceSettings,
): string | undefined {
  if (files.includes(null)) return undefined;

  const facts = files.map((file) => [file?.path, file?.size, file?.version ?? file?.modified]);
  return createHash("sha256")
    .update(JSON.stringify([facts, withoutRemoteOptions(settings)]))
    .digest("hex");
}
