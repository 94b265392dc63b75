import { checkSchema, decodeSchema, VecferryError } from "@vecferry/core";
import { Schema } from "apache-arrow";
import { describedIndex } from "../arrow/pandas-index.ts";
import { checkBlock, corrupt } from "../errors.ts";
import { EXPORT_KEY, importSchema } from "../export-version.ts";
import type { RandomAccess } from "../input/random-access.ts";
import { ByteCursor, damaged } from "./byte-cursor.ts";
import { FILE, KEY_VALUE, MAGIC, ROW_GROUP, TYPE_DEFINED_ORDER } from "./format-ids.ts";
import { type ColumnNode, schemaTree } from "./schema-tree.ts";
import { ThriftStruct } from "./thrift.ts";
import { sparkVariantHints } from "./variant-hints.ts";

export interface Footer {
  schema: Schema;
  columns: ColumnNode[];
  rowGroups: ThriftStruct[];
  rows: number;
  /** For each leaf column, whether its statistics follow the order that Parquet defines for its type. */
  ordered: boolean[];
  pandasIndex: ReturnType<typeof describedIndex>;
}

const ARROW_SCHEMA = "ARROW:schema";
const SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

export async function readFooter(file: RandomAccess): Promise<Footer> {
  const tail = file.size >= 12 ? await file.read(file.size - 8, Buffer.alloc(8)) : Buffer.alloc(8);
  if (tail.toString("latin1", 4) === "PARE") throw encrypted();
  if (!tail.subarray(4).equals(MAGIC)) {
    throw corrupt("it has no Parquet footer, so it is cut short, still being written, or not Parquet");
  }

  const length = tail.readUInt32LE(0);
  if (length > file.size - 12) throw damaged("the footer is larger than the file");

  const bytes = await file.read(
    file.size - 8 - length,
    Buffer.alloc(checkBlock(length, "the Parquet footer")),
  );
  const footer = ThriftStruct.read(new ByteCursor(bytes));
  if (footer.struct(FILE.encryption)) throw encrypted();

  const pairs = footer.structs(FILE.keyValues);
  const notes = new Map(
    pairs.map((pair) => [pair.text(KEY_VALUE.key) ?? "", pair.text(KEY_VALUE.value) ?? ""]),
  );
  const stored = storedSchema(notes.get(ARROW_SCHEMA));
  if (notes.has(EXPORT_KEY) && !stored?.metadata.has(EXPORT_KEY))
    throw damaged("the stored schema is unreadable");
  notes.delete(ARROW_SCHEMA);

  const bySpark = [...notes.keys()].some((key) => key.startsWith("org.apache.spark."));
  const hints = stored?.fields ?? sparkVariantHints(notes.get(SPARK_SCHEMA));
  const columns = schemaTree(footer.structs(FILE.schema), hints, bySpark);
  const fields = columns.map((column) => column.field);
  const described = checkSchema(new Schema(fields, new Map([...notes, ...(stored?.metadata ?? [])])));
  const schema = importSchema(described);

  const rowGroups = footer.structs(FILE.rowGroups);
  const rows = rowGroups.reduce((sum, group) => sum + group.count(ROW_GROUP.rows), 0);
  // Some old writers left the total at 0.
  if (rows !== (footer.count(FILE.rows) || rows))
    throw damaged("the row groups do not add up to the file's rows");

  const ordered = footer.structs(FILE.columnOrders).map((order) => order.member === TYPE_DEFINED_ORDER);
  return { schema, columns, rowGroups, rows, ordered, pandasIndex: describedIndex(described) };
}

function encrypted(): VecferryError {
  return new VecferryError(
    "unsupported",
    "it is an encrypted Parquet file; save a plain copy with a tool that has the key",
  );
}

function storedSchema(text: string | undefined): Schema | undefined {
  try {
    return text ? decodeSchema(text) : undefined;
  } catch {
    // It may use an Arrow type that apache-arrow lacks. Parquet's own schema is enough to read every value.
    return undefined;
  }
}
