import {
  type ByteWriter,
  columnType,
  type NoticeHandler,
  type NoticeReport,
  type Row,
  rowReader,
  scalarCodec,
  stringifyJson,
  type Value,
  VecferryError,
  valueError,
} from "@vecferry/core/connector";
import type { RecordBatch, Schema } from "apache-arrow";
import type { Table, TableColumn } from "../catalog/describe-table.ts";
import { showTable } from "../sql-text.ts";
import { writeWithLength } from "../types/codec.ts";
import { type ColumnCodec, columnCodec } from "../types/column-codec.ts";
import { JsonText } from "../types/json-codec.ts";
import type { MappedColumn } from "./map-columns.ts";

export interface EncodedColumn extends TableColumn, ColumnCodec {
  path: string[];
}

/** Checks input rows against a table's columns, and writes them in the form of binary COPY. */
export class RowEncoder {
  readonly columns: EncodedColumn[];
  private readonly keyPositions: number[];
  private readonly keyTypes: (string | undefined)[];
  /** The JSON columns whose input is plain text, as a CSV cell is. That text is taken as JSON, not as a string. */
  private readonly takesJsonText: boolean[];

  constructor(
    private readonly table: Table,
    mapped: readonly MappedColumn[],
    key: readonly string[],
    schema?: Schema,
  ) {
    this.columns = mapped.map(({ column: name, path, asText }) => {
      const column = table.columns.find((each) => each.name === name);
      if (!column)
        throw new VecferryError(
          "mismatch",
          `${showTable(table)} has lost its column "${name}" during the job.`,
        );
      return { ...column, ...columnCodec(column, asText), path };
    });
    this.keyPositions = key.map((name) => this.columns.findIndex((column) => column.name === name));
    this.keyTypes = this.keyPositions.map((at) => this.columns[at]?.type.name);
    this.takesJsonText = this.columns.map((column) => jsonInputKind(column, schema) === "text");
  }

  /** Reads a batch's rows for `parse`. JSON that goes into a JSON column stays text. */
  readerOf(batch: RecordBatch): (index: number) => Row {
    const passed = this.columns
      .filter((column) => jsonInputKind(column, batch.schema) === "json")
      .map(({ path }) => path[0]);
    const fields = batch.schema.fields.filter(({ name }) => passed.includes(name));
    const format = (text: unknown) => new JsonText(text as string) as unknown as Value;

    return rowReader(batch, {
      codec: (field) => (fields.includes(field) ? { ...scalarCodec(field), format } : scalarCodec(field)),
    });
  }

  /** The checked value of each column, or null. It throws a value error that names the column. */
  parse(row: Row, onNotice?: NoticeHandler): unknown[] {
    // A row that is rejected for a later column has changed nothing, so its notices wait until all have passed.
    let notices: Set<NoticeReport> | undefined;
    const collect = (notice: NoticeReport) => {
      notices = (notices ?? new Set()).add(notice);
    };

    const values = this.columns.map(({ name, path, codec, notNull }, at) => {
      const value = valueAt(row, path);
      try {
        if (value !== null) {
          return codec.parse(this.takesJsonText[at] ? new JsonText(value as string) : value, collect);
        }
        if (notNull && !this.table.hasBeforeTriggers)
          throw valueError("the value is null, and the column is NOT NULL");
        return null;
      } catch (error) {
        throw error instanceof VecferryError && error.code === "invalid_row"
          ? valueError(error.message, name)
          : error;
      }
    });

    for (const notice of notices ?? []) onNotice?.(notice);
    return values;
  }

  /** Appends the fields of a row, without their count. */
  write(values: readonly unknown[], out: ByteWriter): void {
    for (let at = 0; at < values.length; at++)
      writeWithLength((this.columns[at] as EncodedColumn).codec, values[at], out);
  }

  /** The row as a read of the table gives it. */
  format(values: readonly unknown[]): Row {
    return Object.fromEntries(this.columns.map(({ name }, at) => [name, this.formatAt(values, at)]));
  }

  /** The row's key as text. It is undefined if there is no key, or a null in it, which equals no other. */
  idOf(values: readonly unknown[]): string | undefined {
    return this.idOfParts(this.keyPositions.map((at) => this.formatAt(values, at)));
  }

  /** The same, from the values of the key's columns as a read gives them. */
  idOfParts(parts: readonly Value[]): string | undefined {
    if (parts.length === 0 || parts.includes(null)) return undefined;

    const texts = parts.map((part, at) => comparedText(part, this.keyTypes[at]));
    return texts.length === 1 ? texts[0] : JSON.stringify(texts);
  }

  private formatAt(values: readonly unknown[], at: number): Value {
    return values[at] === null ? null : (this.columns[at] as EncodedColumn).codec.format(values[at]);
  }
}

/** Text that is the same for values that PostgreSQL finds equal, such as 1.0 and 1.00, and differs for 7 and "7". */
function comparedText(value: Value, type: string | undefined): string {
  const isText = typeof value === "string" && type !== "jsonb";
  const text = isText ? value : stringifyJson(value, { nonFinite: true });
  if (isText && type !== "numeric") return text;
  return /^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0+$/, "").replace(/^-0$/, "0") : text;
}

export function valueAt(row: Row, path: readonly string[]): Value {
  let value: Value | undefined = row;
  for (const name of path) {
    value =
      typeof value === "object" && value !== null && Object.hasOwn(value, name) ? (value as Row)[name] : null;
  }
  return value ?? null;
}

/** For a JSON column of the table, the kind of the input's column. */
function jsonInputKind(
  { type, path, asText }: EncodedColumn,
  schema: Schema | undefined,
): string | undefined {
  const field = schema?.fields.find(({ name }) => name === path[0]);
  const isJson = !asText && (type.name === "json" || type.name === "jsonb");
  return isJson && field && path.length === 1 ? columnType(field).kind : undefined;
}
