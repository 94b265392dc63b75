import {
  createBatchBuilder,
  expected,
  fieldKind,
  inColumn,
  isListType,
  type Row,
  setKey,
  type Value,
  valueError,
} from "@vecferry/core";
import { DataType, Field, Schema, Utf8 } from "apache-arrow";
import { onFile } from "../errors.ts";
import type { FormatReader, SurveyRequest } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { batchRecords, type RecordParser, type TextCursor } from "../text/batch-records.ts";
import type { TextRecord } from "../text/cut-records.ts";
import { isAbbreviatedVector, NULL_WORD } from "./cell-value.ts";
import { READINGS, type Reading } from "./column-guess.ts";
import { type CsvTable, openTable } from "./csv-table.ts";
import { type CsvColumn, inferColumns } from "./infer-columns.ts";
import type { Cell } from "./split-cells.ts";

/** For each column: its name in the header, its name in the schema, and how it is read. */
type Notes = [header: string, name: string, reading: Reading][];

const WANTED: Record<Reading, string> = {
  number: "a number",
  commaNumber: "a number with a decimal comma",
  boolean: "true or false",
  date: "a date such as 2024-03-05",
  nested: "a list or a JSON object",
  text: "text",
};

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
    const wanted = columns.filter(({ name }) => request.schema.names.includes(name));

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
            setKey(row, name, readCell(cells[at], reading));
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

function readCell(cell: Cell | null | undefined, reading: Reading): Value {
  if (!cell) return null;
  if (reading === "text") return cell.text;

  const text = cell.text.trim();
  const value = NULL_WORD.test(text) ? null : READINGS[reading](text);
  if (value !== undefined) return value;

  if (!isAbbreviatedVector(text)) throw expected(WANTED[reading], text);
  throw valueError(
    'NumPy left out the middle of this vector ("..."); save it again with .tolist(), or as Parquet',
  );
}

/** The cells by name where they line up, so that the row can be mended and loaded as JSON. */
function rejectedRow(
  table: CsvTable,
  record: TextRecord,
  columns: readonly { name: string; reading: Reading; at: number }[],
): Row | string {
  try {
    const cells = table.cellsOf(record) ?? [];
    const row: Row = {};
    for (const { name, reading, at } of columns) {
      const text = cells[at]?.text;
      setKey(
        row,
        name,
        text === undefined ? null : (READINGS[reading](reading === "text" ? text : text.trim()) ?? text),
      );
    }
    return row;
  } catch {
    return record.bytes.toString().trimEnd();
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
function declaredReading(field: Field, decimal: string | undefined): Reading {
  const type: DataType = field.type;
  if (isListType(type) || DataType.isStruct(type) || DataType.isMap(type) || fieldKind(field) === "json")
    return "nested";
  if (DataType.isBool(type)) return "boolean";
  if (DataType.isInt(type) || DataType.isFloat(type)) return decimal === "," ? "commaNumber" : "number";
  return "text";
}
