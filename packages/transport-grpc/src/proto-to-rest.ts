// The inverse of rest-to-proto.ts, for the answers about collections.
import {
  type DescField,
  type DescMessage,
  fromBinary,
  type JsonValue,
  ScalarType,
  toJson,
} from "@bufbuild/protobuf";
import { float, getKey, integer, type Json, type JsonObject } from "@vecferry/core";
import { undecodedFields } from "./undecoded-fields.ts";

const only = (message: JsonObject): Json => Object.values(message)[0] ?? null;
const onlyMap = (message: JsonObject): Json => only(message) ?? {};

function untag(message: JsonObject): Json {
  const [name, params] = Object.entries(message)[0] ?? [];
  return name === undefined ? null : { type: name.replace("_index_params", ""), ...(params as JsonObject) };
}

/** By message name: gives a converted message the outline that the REST API has for it. */
const RESHAPE: Record<string, (message: JsonObject) => Json> = {
  PointId: only,
  ShardKey: only,
  Value: (message) =>
    "null_value" in message
      ? null
      : "double_value" in message
        ? float(message.double_value as number)
        : only(message),
  Struct: onlyMap,
  ListValue: (message) => only(message) ?? [],

  OptimizerStatus: ({ ok, error = "" }) => (ok ? "ok" : { error }),
  CollectionParams: ({ vectors_config = {}, sparse_vectors_config = null, ...params }) => ({
    ...params,
    vectors: vectors_config,
    sparse_vectors: sparse_vectors_config,
  }),
  VectorsConfig: onlyMap,
  VectorParamsMap: onlyMap,
  SparseVectorConfig: onlyMap,
  QuantizationConfig: ({ turboquant, ...others }) => (turboquant ? { turbo: turboquant } : others),
  BinaryQuantizationQueryEncoding: only,
  MaxOptimizationThreads: only,
  StrictModeMultivectorConfig: onlyMap,
  StrictModeSparseConfig: onlyMap,
  StemmingAlgorithm: (message) => ("disabled" in message ? { type: "none" } : untag(message)),
  KeywordPrefixParams: () => true,
  PayloadIndexParams: untag,
};

/** A message's bytes as the JSON that the REST API would give, plus `undecoded_fields` if there are any. */
export function decodeRest(schema: DescMessage, bytes: Uint8Array): JsonObject {
  const message = fromBinary(schema, bytes);
  const json = toJson(schema, message, { useProtoFieldName: true, alwaysEmitImplicit: true });
  const rest = fromMessage(schema, json) as JsonObject;

  const undecoded = undecodedFields(schema, message);
  return undecoded.length > 0 ? { ...rest, undecoded_fields: undecoded } : rest;
}

function fromMessage(schema: DescMessage, json: JsonValue): Json {
  const members = json as Record<string, JsonValue>;
  const present = schema.fields.filter(({ name }) => Object.hasOwn(members, name));
  const message = Object.fromEntries(
    present.map((field) => [field.name, fromField(field, members[field.name] as JsonValue)]),
  );

  const reshape = getKey(RESHAPE, schema.name);
  return reshape ? reshape(message) : message;
}

function fromField(field: DescField, json: JsonValue): Json {
  const one = (item: JsonValue): Json => {
    if (field.message) return fromMessage(field.message, item);
    return field.enum ? fromEnum(field.enum.name, item) : fromScalar(field.scalar, item);
  };

  if (field.fieldKind === "list") return (json as JsonValue[]).map(one);
  if (field.fieldKind === "map")
    return Object.fromEntries(Object.entries(json as object).map(([key, item]) => [key, one(item)]));
  return one(json);
}

function fromEnum(type: string, name: JsonValue): Json {
  // A value that the descriptors lack is a number, which would mean nothing to the REST API.
  if (typeof name !== "string" || name === "MemoryUnknown") return null;
  if (type === "Distance") return name;
  if (type === "Datatype" && name === "Default") return null;
  return name.replace(/(?<=[a-z])[A-Z]/g, "_$&").toLowerCase();
}

function fromScalar(type: ScalarType | undefined, json: JsonValue): Json {
  if (type === ScalarType.INT64 || type === ScalarType.UINT64) return integer(BigInt(json as string));
  return type === ScalarType.FLOAT ? Number(Number(json).toPrecision(7)) : (json as Json);
}
