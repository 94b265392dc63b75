// Random points, and the same points as the official protobuf schemas have them: the oracle of the codec tests.
import { float, integer, isRecord, WholeFloat } from "@vecferry/core";
import { bareVector } from "@vecferry/core/qdrant";
import fc from "fast-check";

export const RUNS = { seed: 20_240_305, numRuns: 150 * Number(process.env.VECFERRY_TEST_FUZZ ?? 1) };

const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.constantFrom("__proto__", "vector", '"],\\', "x".repeat(130), "é".repeat(9000)),
);
const key = text.filter((name) => name !== "__proto__");
const finite = { noNaN: true, noDefaultInfinity: true };
const floats = (length) => fc.float32Array({ ...finite, minLength: length, maxLength: length });

const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.constant(null),
      fc.boolean(),
      text,
      fc.integer(),
      fc.double(finite).map(float),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(integer),
    ),
    fc.array(tie("json"), { maxLength: 4 }),
    fc.dictionary(key, tie("json"), { maxKeys: 4, noNullPrototype: true }),
  ),
}));

const vector = fc
  .integer({ min: 1, max: 40 })
  .chain((size) =>
    fc.oneof(
      floats(size),
      fc.array(floats(size), { minLength: 1, maxLength: 3 }),
      fc.record(
        { indices: fc.uint32Array({ minLength: size - 1, maxLength: size - 1 }), values: floats(size - 1) },
        { noNullPrototype: true },
      ),
    ),
  );

export const pointId = fc.oneof(fc.nat(), fc.bigInt(0n, 2n ** 64n - 1n).map(integer), fc.uuid());

export const point = fc.record({
  id: pointId,
  vectors: fc.uniqueArray(fc.tuple(fc.constantFrom("", "a", "é b"), vector), { selector: ([name]) => name }),
  payload: fc.dictionary(key, json, { maxKeys: 5, noNullPrototype: true }),
});

const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, convert(value)]));
const oneOf = (name, value) => ({ case: name, value });

export const officialId = (id) => ({
  pointIdOptions: typeof id === "string" ? oneOf("uuid", id) : oneOf("num", BigInt(id)),
});
export const officialPayload = (payload) => mapValues(payload, officialValue);

function officialValue(value) {
  if (value === null) return { kind: oneOf("nullValue", 0) };
  if (typeof value === "string" || typeof value === "boolean")
    return { kind: oneOf(typeof value === "string" ? "stringValue" : "boolValue", value) };
  if (Array.isArray(value)) return { kind: oneOf("listValue", { values: value.map(officialValue) }) };
  if (isRecord(value)) return { kind: oneOf("structValue", { fields: officialPayload(value) }) };

  const isInteger =
    !(value instanceof WholeFloat) && (typeof value === "bigint" || Number.isSafeInteger(value));
  return { kind: isInteger ? oneOf("integerValue", BigInt(value)) : oneOf("doubleValue", Number(value)) };
}

export function newVector(given) {
  if (given instanceof Float32Array) return { vector: oneOf("dense", { data: [...given] }) };
  if (Array.isArray(given))
    return { vector: oneOf("multiDense", { vectors: given.map((row) => ({ data: [...row] })) }) };
  return { vector: oneOf("sparse", { indices: [...given.indices], values: [...given.values] }) };
}

export function oldVector(given) {
  if (given instanceof Float32Array) return { data: [...given] };
  if (Array.isArray(given)) return { data: given.flatMap((row) => [...row]), vectorsCount: given.length };
  return { data: [...given.values], indices: { data: [...given.indices] } };
}

export function officialPoint({ id, payload, vectors }, encode = newVector) {
  const bare = bareVector(vectors);
  const named = { vectors: mapValues(Object.fromEntries(vectors), encode) };
  return {
    id: officialId(id),
    payload: officialPayload(payload),
    vectors: { vectorsOptions: bare ? oneOf("vector", encode(bare)) : oneOf("vectors", named) },
  };
}

/** The bytes with one of them changed, or cut short. */
export const damage = fc
  .record({ at: fc.nat(), byte: fc.option(fc.nat(255)) })
  .map(({ at, byte }) => (bytes) => {
    const place = at % bytes.length;
    return byte === null ? bytes.subarray(0, place) : Buffer.from(bytes).fill(byte, place, place + 1);
  });
