import {
  absentWhenNull,
  createSchemaInferrer,
  fieldKind,
  isAbsentWhenNull,
  isValueError,
  type Row,
  restField,
  textField,
} from "@vecferry/core";
import { Schema } from "apache-arrow";
import { onFile } from "../errors.ts";
import type { FormatReader, SurveyRequest } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { notices } from "../notices.ts";
import type { SourceSettings } from "../source-options.ts";
import { batchRecords, type RecordParser } from "../text/batch-records.ts";
import type { TextRecord } from "../text/cut-records.ts";
import { openText, type TextFile } from "../text/text-file.ts";
import { findLayout, type JsonLayout } from "./json-layout.ts";
import { isJsonLines, jsonRecords } from "./json-records.ts";
import { parseMarkedRow } from "./marked-row.ts";
import { keyedRowText, parseRow, rowForTypes, trimRecord } from "./parse-row.ts";
import { POINT_KEYS } from "./point-keys.ts";
import { openRows, typedRows } from "./row-builders.ts";

/** A range counts bytes. A file's notes are its layout. */
export const jsonReader: FormatReader = {
  async survey(files, request) {
    const { settings, shape } = request;
    const units: number[] = [];
    const fileNotes: JsonLayout[] = [];
    let estimate: number | undefined = 0;

    for (const input of files) {
      await onFile("read", input.name, async () => {
        const file = await openText(input, request);
        const layout = await findLayout(input, file, request);
        fileNotes.push(layout);
        const unchecked = settings.schema ? request.undeclared : shape === "open" ? request.named : [];
        if (input === files[0] && layout === null) warnOfUnseen(file, unchecked, request);

        const size = isJsonLines(file, settings, layout) ? file.size : undefined;
        units.push(size ?? 1);
        estimate =
          size === undefined || estimate === undefined ? undefined : estimate + estimateLines(file, size);
      });
    }

    const found = { units, fileNotes, rows: estimate };
    if (settings.schema) return { ...found, schema: withJsonColumns(settings.schema, request.undeclared) };
    if (shape === "open") return { ...found, schema: new Schema([restField()]) };

    const { schema, rows } = await infer(files, fileNotes, request);
    return {
      schema: shape === "lossless" ? keepPayloadOpen(schema) : schema,
      units,
      fileNotes,
      rows: rows ?? estimate,
      notes: schema.names.map(String),
    };
  },

  async *read(input, request) {
    const file = await openText(input, request);
    const { schema, settings, notes } = request;
    const layout = (request.fileNotes ?? null) as JsonLayout;
    const textOf = recordText(file, settings);
    const { builder, addMarked, addText } = schema.fields.some((field) => fieldKind(field) === "rest")
      ? openRows(schema)
      : typedRows(schema, notes as string[] | null);

    const parser: RecordParser = {
      builder,
      seekable: file.size !== undefined && isJsonLines(file, settings, layout),
      rejected: (record) => ({ value: rejectedRow(file, record, textOf) }),
      add(record) {
        if (addMarked(record)) return true;

        const text = textOf(record.bytes);
        if (text !== "") addText(text);
        return text !== "";
      },
    };
    yield* batchRecords(file, jsonRecords(file, layout, "rows", request), parser, request);
  },
};

/** Gives the JSON text of a record's row, which is empty for a blank line. */
function recordText(file: TextFile, { json_layout }: SourceSettings): (bytes: Buffer) => string {
  const textOf = (bytes: Buffer) => trimRecord(file.decode(bytes));
  return json_layout === "keyed" ? (bytes) => keyedRowText(textOf(bytes)) : textOf;
}

/** JSON text holds whatever the rows have under these keys. */
function withJsonColumns(schema: Schema, names: readonly string[]): Schema {
  const others = schema.fields.filter(({ name }) => !names.includes(name));
  return new Schema([...others, ...names.map((name) => textField(name, "json"))], schema.metadata);
}

/** Without a schema a misspelt column is no error, only a key that no row has. */
function warnOfUnseen({ head, name }: TextFile, named: readonly string[], { notify }: SurveyRequest): void {
  for (const key of named) {
    if (/^[\w ]+$/.test(key) && !head.includes(`"${key}"`))
      notify(notices.key_not_seen(`The first rows of ${name} have no key "${key}".`));
  }
}

function estimateLines({ head, short }: TextFile, size: number): number {
  const lines = head.toString("latin1").match(/\S\r?(\n|$)/g)?.length ?? 0;
  return short ? lines : Math.round((lines * size) / head.length);
}

/** Bad rows are passed over here, and reported when the file is read. */
async function infer(
  files: readonly InputFile[],
  layouts: readonly JsonLayout[],
  survey: SurveyRequest,
): Promise<{ schema: Schema; rows?: number }> {
  // What concerns single rows is reported when they are read.
  const request = { ...survey, notify: () => {} };
  const inferrer = createSchemaInferrer();
  const most = request.settings.sample_rows ?? Infinity;
  let rows = 0;

  const observe = async (input: InputFile, layout: JsonLayout) => {
    await input.keep();
    const file = await openText(input, request);
    const textOf = recordText(file, request.settings);

    for await (const records of jsonRecords(file, layout, "types", request)) {
      for (const record of records) {
        try {
          inferrer.add(parseMarkedRow(record, "skipped")?.row ?? rowForTypes(textOf(record.bytes)));
          if (++rows === most) return;
        } catch (error) {
          if (!isValueError(error)) throw error;
        }
      }
    }
  };

  for (const [at, input] of files.entries()) {
    if (rows < most) await onFile("read", input.name, () => observe(input, layouts[at] ?? null));
  }
  return { schema: inferrer.schema(), rows: rows < most ? rows : undefined };
}

function keepPayloadOpen(schema: Schema): Schema {
  if (!schema.fields.every(({ name }) => POINT_KEYS.includes(name))) return schema;

  const payload = textField("payload", "json");
  return new Schema(
    schema.fields.map((field) => {
      if (field.name !== "payload") return field;
      return isAbsentWhenNull(field) ? absentWhenNull(payload) : payload;
    }),
  );
}

function rejectedRow(file: TextFile, { bytes }: TextRecord, textOf: (bytes: Buffer) => string): Row | string {
  try {
    return parseRow(textOf(bytes));
  } catch {
    return trimRecord(file.salvage(bytes));
  }
}
