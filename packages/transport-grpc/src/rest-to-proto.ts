// Qdrant's REST and gRPC APIs have nearly the same messages. This walks the official descriptors, so a field
// needs code here only where the two differ, and one that gRPC lacks is an error, except among settings.
import {
  type DescEnum,
  type DescField,
  type DescMessage,
  fromJson,
  type JsonValue,
  ScalarType,
  toBinary,
} from "@bufbuild/protobuf";
import {
  formatDateTime,
  getKey,
  isRecord,
  type Json,
  optionError,
  parseTimestamp,
  stringifyJson,
  WholeFloat,
} from "@vecferry/core";
import { asPointId } from "@vecferry/core/qdrant";

/** REST JSON, in which an undefined member is absent. */
export type Rest = Json | undefined | readonly Rest[] | { [key: string]: Rest };

type Fields = { [key: string]: Rest };

const isText = (value: Rest) => typeof value === "string";
const fields = (value: Rest): Fields => (isRecord(value) ? (value as Fields) : {});
const rename = (value: Rest, names: Record<string, string>) =>
  Object.fromEntries(Object.entries(fields(value)).map(([key, item]) => [getKey(names, key) ?? key, item]));

/** By message name: gives REST JSON the outline of the message. */
const RESHAPE: Record<string, (value: Rest) => Rest> = {
  PointId: (id) => (asPointId(id) === undefined ? id : isText(id) ? { uuid: id } : { num: id }),
  ShardKey: (key) => (isText(key) ? { keyword: key } : { number: key }),
  ShardKeySelector: (shard_keys) => ({ shard_keys }),
  WriteOrdering: (type) => ({ type }),
  ReadConsistency: (value) => (isText(value) ? { type: value } : { factor: value }),
  WithVectorsSelector: (value) => (Array.isArray(value) ? { include: { names: value } } : { enable: value }),
  WithPayloadSelector(value) {
    if (typeof value === "boolean") return { enable: value };
    const lists = Object.entries(Array.isArray(value) ? { include: value } : fields(value));
    return Object.fromEntries(lists.map(([kind, keys]) => [kind, { fields: keys }]));
  },

  Condition(value) {
    const condition = fields(value);
    if ("key" in condition) return { field: condition };
    if ("has_id" in condition) return { has_id: condition };
    if ("has_vector" in condition) return { has_vector: condition };
    return ["is_empty", "is_null", "nested"].some((kind) => kind in condition)
      ? condition
      : { filter: value };
  },
  FieldCondition: (value) =>
    Object.values(fields(fields(value).range)).some(isText)
      ? rename(value, { range: "datetime_range" })
      : value,
  Match(match) {
    const { value, any, except, ...others } = fields(match);
    const list = (items: Rest, prefix: string) =>
      [items].flat().every(isText)
        ? { [`${prefix}keywords`]: { strings: items } }
        : { [`${prefix}integers`]: { integers: items } };
    const single = isText(value) ? "keyword" : typeof value === "boolean" ? "boolean" : "integer";
    return { ...others, [single]: value, ...(any && list(any, "")), ...(except && list(except, "except_")) };
  },

  CreateCollection: renameVectors,
  UpdateCollection: renameVectors,
  VectorsConfigDiff: (map) => ({ params_map: { map } }),
  VectorsConfig: (value) =>
    Object.values(fields(value)).every(isRecord) ? { params_map: { map: value } } : { params: value },
  SparseVectorConfig: (map) => ({ map }),
  QuantizationConfig: (value) => rename(value, { turbo: "turboquant" }),
  BinaryQuantizationQueryEncoding: (setting) => ({ setting }),
  MaxOptimizationThreads: (value) => (isText(value) ? { setting: value } : { value }),
  StrictModeMultivectorConfig: (multivector_config) => ({ multivector_config }),
  StrictModeSparseConfig: (sparse_config) => ({ sparse_config }),
  StopwordsSet: (value) => (isText(value) ? { languages: [value] } : value),
  StemmingAlgorithm: (value) => (fields(value).type === "none" ? { disabled: {} } : tagged("")(value)),
  KeywordIndexParams(value) {
    const { prefix, ...others } = fields(value);
    return { ...others, prefix: prefix === true ? {} : prefix || undefined };
  },
  PayloadIndexParams: tagged("_index_params"),

  Struct: (value) => ({ fields: value }),
  ListValue: (values) => ({ values }),
  Value(value) {
    if (value === null) return { null_value: "NULL_VALUE" };
    if (typeof value === "boolean") return { bool_value: value };
    if (isText(value)) return { string_value: value };
    if (Array.isArray(value) || isRecord(value))
      return { [Array.isArray(value) ? "list_value" : "struct_value"]: value };
    return typeof value === "bigint" || Number.isSafeInteger(value)
      ? { integer_value: value }
      : { double_value: value };
  },
};

function renameVectors(value: Rest): Rest {
  return rename(value, { vectors: "vectors_config", sparse_vectors: "sparse_vectors_config" });
}

function tagged(suffix: string): (value: Rest) => Rest {
  return (value) => {
    const { type, ...params } = fields(value);
    return { [`${type}${suffix}`]: params };
  };
}

/**
 * The requests that carry settings. The REST API ignores a setting that it does not know, and so do these, because
 * an export of a newer server must still load. The writer reads the collection back and names what did not arrive.
 */
const SETTINGS_REQUESTS = ["CreateCollection", "UpdateCollection", "CreateFieldIndexCollection"];

/** Where in a request a value is. */
interface Place {
  path: string;
  ignoresUnknown: boolean;
}

/** The bytes of a message, from the JSON that the REST API would take for it. */
export function encodeRest(schema: DescMessage, rest: Rest): Uint8Array {
  const json = toMessage(schema, rest, { path: "", ignoresUnknown: SETTINGS_REQUESTS.includes(schema.name) });
  try {
    return toBinary(schema, fromJson(schema, json));
  } catch (error) {
    throw optionError(`The request cannot be sent over gRPC: ${(error as Error).message}.`);
  }
}

function untranslatable({ path }: Place, value: Rest): Error {
  const shown = stringifyJson((value ?? null) as Json).slice(0, 200);
  return optionError(
    `${path.slice(1)} = ${shown} has no translation to gRPC. Check it, or use the HTTP connector.`,
  );
}

function toMessage(schema: DescMessage, rest: Rest, place: Place): JsonValue {
  if (schema.name === "Timestamp") return toTimestamp(rest, place);

  const outline = getKey(RESHAPE, schema.name)?.(rest) ?? rest;
  if (!isRecord(outline)) throw untranslatable(place, rest);

  const members = Object.entries(outline as Fields).filter(
    ([, value]) => value !== undefined && value !== null,
  );
  return Object.fromEntries(
    members.flatMap(([name, value]) => {
      const field = schema.fields.find((each) => each.name === name);
      const inner = { ...place, path: `${place.path}.${name}` };
      if (field) return [[name, toField(field, value, inner)]];
      if (place.ignoresUnknown) return [];
      throw untranslatable(inner, value);
    }),
  );
}

function toField(field: DescField, value: Rest, place: Place): JsonValue {
  const one = (item: Rest): JsonValue => {
    if (field.message) return toMessage(field.message, item, place);
    return field.enum ? toEnum(field.enum, item, place) : toScalar(field.scalar, item, place);
  };

  if (field.fieldKind === "list") return (Array.isArray(value) ? value : [value]).map(one);
  if (field.fieldKind === "map")
    return Object.fromEntries(Object.entries(fields(value)).map(([key, item]) => [key, one(item)]));
  return one(value);
}

function toEnum(schema: DescEnum, value: Rest, place: Place): string {
  const fold = (name: string) => name.replace(schema.name, "").replaceAll("_", "").toLowerCase();
  const match = schema.values.find(({ name }) => fold(name) === fold(String(value)));
  if (!match) throw untranslatable(place, value);
  return match.name;
}

function toScalar(type: ScalarType | undefined, value: Rest, place: Place): JsonValue {
  const isNumber = typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat;

  if (type === ScalarType.STRING && typeof value === "string") return value;
  if (type === ScalarType.BOOL && typeof value === "boolean") return value;
  if ((type === ScalarType.DOUBLE || type === ScalarType.FLOAT) && isNumber) return Number(value);
  if (type !== ScalarType.STRING && (typeof value === "bigint" || Number.isSafeInteger(value)))
    return String(value);
  throw untranslatable(place, value);
}

function toTimestamp(value: Rest, place: Place): string {
  const nanos = typeof value === "string" ? parseTimestamp(value) : undefined;
  if (nanos === undefined) throw untranslatable(place, value);
  return `${formatDateTime(nanos)}Z`;
}
