import {
  createBatchBuilder,
  fieldKind,
  inColumn,
  isListType,
  type Reject,
  type Row,
  setKey,
} from "@vecferry/core";
import { DataType, Field, Schema, Utf8 } from "apache-arrow";
import { onFile } from "../errors.ts";
import type { FormatReader, SurveyRequest } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { batchRecords, type RecordParser, type TextCursor } from "../text/batch-records.ts";
import type { TextRecord } from "../text/cut-records.ts";
import { type CsvTable, openTable } from "./csv-table.ts";
import { type CsvColumn, inferColumns } from "./infer-columns.ts";
import { READINGS, type Reading, readCell } from "./readings.ts";
import type { LineLayout } from "./rejected-line.ts";

/** For each column: its name in the header, its name in the schema, and how it is read. */
type Notes = [header: string, name: string, reading: Reading][];

export const csvReader: FormatReader = {
  async survey(files, request) {
    const { schema } = request.settings;
    const { columns, rows } = schema
      ? { columns: await declaredColumns(files, schema, request), rows: undefined }
      : await inferColumns(files, request);

    // A request for "id" finds the header "ID".
    const headers = columns.map((column) => column.header);
    const asked = new Map(schema ? [] : request.named.map((name) => [matchHeader(name, headers), name]));
    const fields = columns.map(({ header, field }) => field.clone({ name: asked.get(header) ?? field.name }));

    const notes: Notes = columns.map(({ header, reading }, at) => [
      header,
      (fields[at] as Field).name,
      reading,
    ]);
    return { schema: new Schema(fields), rows, notes };
  },

  async *read(input, request) {
    const table = await openTable(input, request);
    const builder = createBatchBuilder(request.schema);
    const columns = (request.notes as Notes)
      .map(([header, name, reading]) => ({ name, reading, at: table.names.indexOf(header) }))
      .filter(({ at }) => at >= 0);
    const selected = new Set(request.schema.names);
    const wanted = columns.filter(({ name }) => selected.has(name));

    const parser: RecordParser = {
      builder,
      seekable: table.file.size !== undefined,
      rejected: (record) => rejectedRow(table, record, columns),
      add(record) {
        const cells = table.cellsOf(record);
        if (!cells) return false;

        const row: Row = {};
        for (const { name, reading, at } of wanted) {
          try {
            setKey(row, name, readCell(cells[at]?.text, reading));
          } catch (error) {
            throw inColumn(error, name);
          }
        }
        builder.add(row);
        return true;
      },
    };
    yield* batchRecords(
      table.file,
      table.records((request.cursor ?? undefined) as TextCursor | undefined),
      parser,
      request,
    );
  },
};

/** The cells by name where they line up, and otherwise the text with what it takes to read it again. */
function rejectedRow(
  table: CsvTable,
  record: TextRecord,
  columns: readonly { name: string; reading: Reading; at: number }[],
): Pick<Reject, "value" | "layout"> {
  try {
    const cells = table.cellsOf(record) ?? [];
    const row: Row = {};
    for (const { name, reading, at } of columns) {
      const text = cells[at]?.text;
      setKey(row, name, text === undefined ? null : (READINGS[reading].read(text) ?? text));
    }
    return { value: row };
  } catch {
    const { delimiter, escape: quoteEscape } = table.dialect;
    const layout: LineLayout = { delimiter, escape: quoteEscape, columns: table.names.map(() => null) };
    for (const { name, reading, at } of columns) layout.columns[at] = [name, reading];
    return { value: table.file.salvage(record.bytes).replace(/\r?\n$|\r$/, ""), layout };
  }
}

function matchHeader(name: string, headers: readonly string[]): string | undefined {
  if (headers.includes(name)) return name;

  const alike = headers.filter((header) => header.trim().toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

/** The columns of the files, with the names and types of the schema where it has them. */
async function declaredColumns(
  files: readonly InputFile[],
  schema: Schema,
  request: SurveyRequest,
): Promise<CsvColumn[]> {
  const headers = new Set<string>();
  for (const input of files) {
    for (const name of (await onFile("read", input.name, () => openTable(input, request))).names)
      headers.add(name);
  }

  const declared = new Map(schema.fields.map((field) => [matchHeader(field.name, [...headers]), field]));
  return [...headers].map((header) => {
    const field = declared.get(header) ?? new Field(header, new Utf8());
    return { header, field, reading: declaredReading(field, request.settings.decimal) };
  });
}

/** Decimals, dates and times are parsed from their text by the column's own type. */
function declaredReading(field: Field, decimal: "." | "," | undefined): Reading {
  const type: DataType = field.type;
  if (isListType(type) || DataType.isStruct(type) || DataType.isMap(type) || fieldKind(field) === "json")
    return "nested";
  if (DataType.isBool(type)) return "declared boolean";
  if (DataType.isInt(type) || DataType.isFloat(type)) return `declared ${decimal ?? "."}`;
  return "text";
}
