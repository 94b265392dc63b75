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
import type { FormatReader, ReadContext } from "../format.ts";
import { notices } from "../notices.ts";
import type { SourceSettings } from "../source-options.ts";
import { batchRecords, type RecordParser, type TextCursor } from "../text/batch-records.ts";
import type { TextRecord } from "../text/cut-records.ts";
import { wholeText } from "./abbreviated-lists.ts";
import { type CsvTable, openTable, type RowObserver } from "./csv-table.ts";
import { doubtCheck } from "./doubt-check.ts";
import { reportUnguarded } from "./formula-guard.ts";
import { ColumnInferrer, type CsvColumn } from "./infer-columns.ts";
import { READINGS, type Reading, readCell } from "./readings.ts";
import type { LineLayout } from "./rejected-line.ts";
import { type CsvFileNotes, surveyTables } from "./survey-tables.ts";

/** For each column: its name in the header, its name in the schema, and how it is read. */
type Notes = [header: string, name: string, reading: Reading][];

export const csvReader: FormatReader = {
  async survey(files, request) {
    const { schema } = request.settings;
    const isUndeclared = (header: string) => request.undeclared.some((name) => matchHeader(name, [header]));
    const { observer, fileNotes, rows } = await surveyTables(
      files,
      request,
      () => new ColumnInferrer(schema ? isUndeclared : () => true),
    );
    const inferred = observer.columns(rows !== undefined, request);
    const columns = schema ? declaredColumns([...observer.headers], schema, inferred, request) : inferred;

    // A request for "id" finds the header "ID".
    const headers = columns.map((column) => column.header);
    const asked = new Map(
      (schema ? request.undeclared : request.named).map((name) => [matchHeader(name, headers), name]),
    );
    const fields = columns.map(({ header, field }) => field.clone({ name: asked.get(header) ?? field.name }));

    const notes: Notes = columns.map(({ header, reading }, at) => [
      header,
      (fields[at] as Field).name,
      reading,
    ]);
    return { schema: new Schema(fields), rows, notes, fileNotes };
  },

  async *read(input, request) {
    const fileNotes = request.fileNotes as CsvFileNotes | undefined;
    const table = await openTable(input, request, fileNotes);
    const doubts = doubtCheck(table, fileNotes, request.settings);
    const builder = createBatchBuilder(request.schema);
    const columns = (request.notes as Notes)
      .map(([header, name, reading]) => ({ name, reading, at: table.names.indexOf(header) }))
      .filter(({ at }) => at >= 0);
    const selected = new Set(request.schema.names);
    const wanted = columns.filter(({ name }) => selected.has(name));

    const parser: RecordParser = {
      builder,
      seekable: table.file.size !== undefined,
      rejected: (record) => rejectedRow(table, record, columns, request.settings, doubts),
      add(record) {
        const cells = table.cellsOf(record, doubts);
        if (!cells) return false;

        const row: Row = {};
        for (const { name, reading, at } of wanted) {
          try {
            const cell = cells[at];
            const value =
              cell?.list && reading === "nested"
                ? cell.list.floats
                : readCell(cell ? wholeText(cell, record) : undefined, reading);
            setKey(row, name, value);
            if (cell?.unguarded) reportUnguarded(table.file.name, 1, request);
            if (value === null && cell?.text.trim()) reportNullWord(name, request);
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
      table.records("rows", (request.cursor ?? undefined) as TextCursor | undefined),
      parser,
      request,
    );
  },
};

function reportNullWord(column: string, { notify }: ReadContext): void {
  const message = `Column "${column}" has words such as NA or NULL among its values; they are read as null.`;
  notify(notices.csv_null_words(`${message} The option null_values confirms it.`));
}

/** The cells by name where they line up, and otherwise the text with what it takes to read it again. */
function rejectedRow(
  table: CsvTable,
  record: TextRecord,
  columns: readonly { name: string; reading: Reading; at: number }[],
  settings: SourceSettings,
  doubts: RowObserver | undefined,
): Pick<Reject, "value" | "layout"> {
  try {
    const cells = table.cellsOf(record, doubts) ?? [];
    const row: Row = {};
    for (const { name, reading, at } of columns) {
      const cell = cells[at];
      const text = cell ? wholeText(cell, record) : undefined;
      setKey(row, name, text === undefined ? null : (READINGS[reading].read(text) ?? text));
    }
    return { value: row };
  } catch {
    const { delimiter, quote, escape: mark, padded } = table.dialect;
    const layout: LineLayout = {
      delimiter,
      escape: mark,
      columns: table.names.map(() => null),
      ...(quote === "none" && { quote }),
      ...(padded && { padded }),
      ...(!settings.guard_formulas && { guard_formulas: false }),
      ...(settings.null_values && { null_values: settings.null_values }),
    };
    for (const { name, reading, at } of columns) layout.columns[at] = [name, reading];
    return { value: table.file.salvage(record.bytes).replace(/\r?\n$|\r$/, ""), layout };
  }
}

function matchHeader(name: string, headers: readonly string[]): string | undefined {
  if (headers.includes(name)) return name;

  const alike = headers.filter((header) => header.trim().toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

/** The columns of the files, with the names and types of the schema. `undeclared` are those that a filter needs. */
function declaredColumns(
  headers: readonly string[],
  schema: Schema,
  undeclared: readonly CsvColumn[],
  { settings }: ReadContext,
): CsvColumn[] {
  const declared = new Map(schema.fields.map((field) => [matchHeader(field.name, headers), field]));

  return headers.map((header) => {
    const field = declared.get(header) ?? new Field(header, new Utf8());
    const inferred = undeclared.find((column) => column.header === header);
    return inferred ?? { header, field, reading: declaredReading(field, settings.decimal) };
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
