import { type Field, MessageReader, type Schema, Table, tableToIPC } from "apache-arrow";
import { base64 } from "../values/stringify-json.ts";
import { childFields } from "./field-kind.ts";

/** A schema with all its metadata as text, for a split or a job. */
export function encodeSchema(schema: Schema): string {
  return base64(tableToIPC(new Table(schema)));
}

/** The schema that `encodeSchema` turned into this text. */
export function decodeSchema(text: string): Schema {
  // A Table would turn a missing name into "null" before it could be restored.
  const reader = new MessageReader(Uint8Array.from(Buffer.from(text, "base64")));
  return restoreEmptyNames(reader.readSchema(true) as Schema);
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
