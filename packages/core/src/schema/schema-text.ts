import { type Schema, Table, tableFromIPC, tableToIPC } from "apache-arrow";
import { base64 } from "../values/stringify-json.ts";

/** A schema with all its metadata as text, for a split or a job. */
export function encodeSchema(schema: Schema): string {
  return base64(tableToIPC(new Table(schema)));
}

export function decodeSchema(text: string): Schema {
  return tableFromIPC(Uint8Array.from(Buffer.from(text, "base64"))).schema;
}
