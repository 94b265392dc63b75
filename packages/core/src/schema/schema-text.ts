import { type Field, type Schema, Table, tableFromIPC, tableToIPC } from "apache-arrow";
import { base64 } from "../values/stringify-json.ts";
import { childFields } from "./field-kind.ts";

/** A schema with all its metadata as text, for a split or a job. */
export function encodeSchema(schema: Schema): string {
  return base64(tableToIPC(new Table(schema)));
}

export function decodeSchema(text: string): Schema {
  return restoreEmptyNames(tableFromIPC(Uint8Array.from(Buffer.from(text, "base64"))).schema);
}

/** apache-arrow writes the name "", which Qdrant's unnamed vector has, as no name, and reads that as null. */
export function restoreEmptyNames(schema: Schema): Schema {
  const restore = (field: Field) => {
    Object.assign(field, { name: field.name ?? "" });
    childFields(field.type).forEach(restore);
  };

  schema.fields.forEach(restore);
  return schema;
}
