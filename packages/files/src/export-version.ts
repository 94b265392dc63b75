import { VecferryError } from "@vecferry/core";
import { Schema } from "apache-arrow";

export const EXPORT_KEY = "vecferry:export";
const VERSION = 1;

/** Notes of other tools that list a file's columns, and mislead those tools once the columns have changed. */
const COLUMN_LISTS =
  /^(pandas$|huggingface$|org\.apache\.spark\.|parquet\.avro\.|avro\.schema|iceberg\.schema)/;

/** The schema as a Parquet or Arrow file stores it: marked with the version of the export format. */
export function exportSchema(schema: Schema): Schema {
  return new Schema(schema.fields, new Map([...schema.metadata, [EXPORT_KEY, String(VERSION)]]));
}

/** The schema of a file without what describes only that file. Refuses an export that is too new. */
export function importSchema(schema: Schema): Schema {
  const version = schema.metadata.get(EXPORT_KEY) ?? String(VERSION);
  if (!(Number(version) <= VERSION)) {
    const problem = `it is in export format ${version}, and this vecferry reads up to ${VERSION}; upgrade vecferry`;
    throw new VecferryError("unsupported", problem);
  }
  return new Schema(
    schema.fields,
    new Map([...schema.metadata].filter(([key]) => key !== EXPORT_KEY && !COLUMN_LISTS.test(key))),
  );
}
