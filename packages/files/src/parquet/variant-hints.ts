// Some writers mark a VARIANT only in a schema of their own, and leave it a plain struct in Parquet's.
import { isRecord, listOf, mapOf } from "@vecferry/core";
import { Field, Null, Struct } from "apache-arrow";

const EXTENSION = "ARROW:extension:name";
const VARIANT_EXTENSION = "arrow.parquet.variant";

export function isVariantField({ metadata }: Field): boolean {
  return [VARIANT_EXTENSION, "parquet.variant"].includes(metadata.get(EXTENSION) ?? "");
}

/** Fields that mark where the schema that Spark 4.0 stored in a file has a VARIANT, and say nothing else. */
export function sparkVariantHints(schemaJson: string | undefined): Field[] {
  if (!schemaJson?.includes('"variant"')) return [];
  try {
    return hintFor("", JSON.parse(schemaJson)).type.children ?? [];
  } catch {
    return [];
  }
}

function hintFor(name: string, type: unknown): Field {
  if (type === "variant") return new Field(name, new Null(), true, new Map([[EXTENSION, VARIANT_EXTENSION]]));
  if (!isRecord(type)) return new Field(name, new Null());

  if (type.type === "array") return new Field(name, listOf(hintFor("element", type.elementType)));
  if (type.type === "map")
    return new Field(name, mapOf(hintFor("key", null), hintFor("value", type.valueType)));

  const members = (Array.isArray(type.fields) ? type.fields : []).filter(isRecord);
  return new Field(name, new Struct(members.map((member) => hintFor(String(member.name), member.type))));
}
