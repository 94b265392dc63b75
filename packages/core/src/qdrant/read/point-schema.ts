import { Field, Float32, Int64, Schema, Struct, Uint32, Uint64, Utf8 } from "apache-arrow";
import type { Shape } from "../../contract/source.ts";
import { listOf } from "../../schema/arrow-types.ts";
import { absentWhenNull, textField } from "../../schema/field-kind.ts";
import {
  type CollectionDescription,
  descriptionMetadata,
  isCustomSharded,
  vectorSpecs,
  withVectors,
} from "../collection.ts";
import type { PointId, VectorKind } from "../point.ts";
import { payloadColumn } from "../point-columns.ts";
import type { ReadOptions } from "./options.ts";
import type { Selection } from "./wire.ts";

export type PayloadForm = NonNullable<ReadOptions["payload_as"]>;

/** A struct, unless the consumer can carry the payload as it is. An explicit schema shows its own form. */
export function payloadForm({ payload_as, schema }: ReadOptions, shape: Shape = "typed"): PayloadForm {
  if (payload_as) return payload_as;
  if (!schema) return shape === "typed" ? "struct" : "json";
  return schema.fields.some(({ name }) => name === "payload") ? "struct" : "columns";
}

export interface SchemaParts {
  description: CollectionDescription;
  selection: Selection;
  form: PayloadForm;
  /** Ids that show which kinds there are: the least, the least from 2^63 on, and the least UUID. */
  ids: readonly PointId[];
  /** The inferred payload keys; unused for the JSON form. */
  payload: readonly Field[];
}

/** The schema of points as rows. Its metadata describes the collection, with the vectors that are read. */
export function pointSchema({ description, selection, form, ids, payload }: SchemaParts): Schema {
  const { with_vector, with_payload } = selection;
  const all = vectorSpecs(description.config);
  const specs = new Map(
    [...all].filter(([name]) => (Array.isArray(with_vector) ? with_vector.includes(name) : with_vector)),
  );
  const fields = [keyField("id", ids)];

  if (specs.size > 0) {
    const members = [...specs].map(([name, { kind }]) => absentWhenNull(new Field(name, vectorType(kind))));
    const bare = all.size === 1 && all.get("")?.kind !== "sparse" && members[0]?.name === "";
    fields.push(
      bare ? (members[0] as Field).clone({ name: "vector" }) : new Field("vector", new Struct(members), true),
    );
  }

  if (with_payload !== false) {
    if (form === "columns")
      fields.push(...payload.map((field) => field.clone({ name: payloadColumn(field.name) })));
    else if (form === "struct" && payload.length > 0)
      fields.push(new Field("payload", new Struct([...payload]), true));
    else fields.push(textField("payload", "json"));
  }

  if (isCustomSharded(description)) {
    const kinds = new Set(description.shard_keys.map((key) => typeof key === "string"));
    fields.push(
      kinds.size > 1 ? textField("shard_key", "json") : keyField("shard_key", description.shard_keys),
    );
  }

  const config = with_vector === false ? description.config : withVectors(description.config, specs);
  return new Schema(fields, descriptionMetadata({ ...description, config }));
}

function keyField(name: string, examples: readonly PointId[]): Field {
  const texts = examples.filter((example) => typeof example === "string").length;
  if (texts > 0)
    return texts === examples.length
      ? new Field(name, new Utf8(), false)
      : textField(name, "point_id").clone({ nullable: false });
  return new Field(
    name,
    examples.some((example) => (example as bigint) >= 2n ** 63n) ? new Uint64() : new Int64(),
    false,
  );
}

function vectorType(kind: VectorKind) {
  const floats = listOf(new Float32());
  if (kind === "sparse")
    return new Struct([new Field("indices", listOf(new Uint32()), true), new Field("values", floats, true)]);
  return kind === "dense" ? floats : listOf(floats);
}
