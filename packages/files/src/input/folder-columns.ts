import { buildData, cellParser, describeValue, makeBatch, VecferryError } from "@vecferry/core";
import { DataType, Field, Int64, type RecordBatch, Schema, Utf8 } from "apache-arrow";
import { booleanOf, numberOf } from "../csv/cell-value.ts";
import { rowsWithKey } from "../text/rows-with-key.ts";

/** Columns that Spark, Hive and DuckDB keep in folder names, such as `year=2024`, and not in the files. */
export type FolderValues = [name: string, text: string | null][];

export function folderValues(folders: readonly string[]): FolderValues {
  return folders.flatMap((folder): FolderValues => {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    if (name === undefined || text === undefined) return [];
    return [[unescapeName(name), text === "__HIVE_DEFAULT_PARTITION__" ? null : unescapeName(text)]];
  });
}

function unescapeName(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** A field for each folder column that the files lack: integers if every value is one, else text. */
export function folderFields(files: readonly FolderValues[], schema: Schema): Field[] {
  const integral = new Map<string, boolean>();
  for (const [name, text] of files.flat()) {
    integral.set(name, integral.get(name) !== false && (text === null || /^(0|-?[1-9]\d{0,17})$/.test(text)));
  }

  for (const { name } of schema.fields) integral.delete(name);
  return [...integral].map(
    ([name, isInteger]) => new Field(name, isInteger ? new Int64() : new Utf8(), true),
  );
}

/** The batch with a constant column for each value that `schema` wants. A row that has the key keeps its own value. */
export function addFolderColumns(batch: RecordBatch, values: FolderValues, schema: Schema): RecordBatch {
  const fields = [...batch.schema.fields];
  const children = [...batch.data.children];

  for (const [name, text] of values) {
    const field = schema.fields.find((each) => each.name === name);
    if (!field || fields.some((each) => each.name === name)) continue;

    const parse = cellParser(field);
    const cells = Array(batch.numRows).fill(parse(text === null ? null : typedValue(text, field.type)));
    for (const [index, own] of rowsWithKey(batch, name)) {
      try {
        cells[index] = parse(own);
      } catch {
        const problem = `a row has ${describeValue(own)} under "${name}", which is also a folder column of another type`;
        throw new VecferryError("invalid_schema", `${problem}; name the files of one folder at a time`);
      }
    }
    fields.push(field);
    children.push(buildData(field.type, cells));
  }
  return makeBatch(new Schema(fields), children, batch.numRows);
}

/** Integers, decimals and dates are parsed from their text by the column's own type. */
function typedValue(text: string, type: DataType): unknown {
  if (DataType.isFloat(type)) return numberOf(text) ?? text;
  return DataType.isBool(type) ? (booleanOf(text) ?? text) : text;
}
