import { Binary, Field, Float64, Int32, Schema, Utf8 } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { buildBatch, createVectorDecoder, decodeVector, readRows, sparseFromMap } from "../src/index.ts";
import { anyLosesDigitsInFloat32, losesDigitsInFloat32 } from "../src/vectors/float32-rounding.ts";

const doubles = (...values) => new Float64Array(values);
const HALF_AND_QUARTER = doubles(0.5, 0.25);

describe("decodeVector", () => {
  it.each([
    ["[0.5,0.25]", HALF_AND_QUARTER],
    ["{0.5,0.25}", HALF_AND_QUARTER],
    [" (0.5, 0.25)\n", HALF_AND_QUARTER],
    ["[ 5.e-01\n  2.5e-01]", HALF_AND_QUARTER],
    ["[np.float32(0.5), np.float32(0.25)]", HALF_AND_QUARTER],
    ["['0.5', '0.25']", HALF_AND_QUARTER],
    ["(0.5,)", doubles(0.5)],
    ["[-0,NaN,-Infinity]", doubles(-0, Number.NaN, -Infinity)],
    ["{{0.5,0.25},{1,2}}", [HALF_AND_QUARTER, doubles(1, 2)]],
    ["{1:0.5,7:0.25}/100", { indices: [0, 6], values: HALF_AND_QUARTER, size: 100 }],
    ["{}/3", { indices: [], values: doubles(), size: 3 }],
    ["(9,[1,3],[0.5,0.25])", { indices: [1, 3], values: HALF_AND_QUARTER, size: 9 }],
    ["{17: 0.5, 2: 0.25}", { indices: [17, 2], values: HALF_AND_QUARTER }],
    ['{"17": 0.25}', { 17: 0.25 }],
  ])("reads the text %j", (text, vector) => {
    expect(decodeVector(text)).toEqual(vector);
  });

  // Python: struct.pack("<2f", 0.5, -2) and its like
  it.each([
    ["float32", "0000003f000000c0", [0.5, -2]],
    ["float16", "003800c0", [0.5, -2]],
    ["bfloat16", "003f00c0", [0.5, -2]],
    ["float64", "000000000000e03f00000000000000c0", [0.5, -2]],
    ["uint8", "00ff", [0, 255]],
  ])("unpacks %s from bytes at an odd offset, from base64 and from hex", (encoding, hex, values) => {
    const bytes = Buffer.from(`00${hex}`, "hex").subarray(1);
    for (const value of [bytes, bytes.toString("base64"), bytes.toString("base64url"), `\\x${hex}`])
      expect([...decodeVector(value, encoding)]).toEqual(values);
  });

  it.each([
    [new Uint8Array(8), undefined, /8 bytes.*vector_encoding/],
    ["AAAAPwAAAMA=", undefined, /vector_encoding/],
    [new Uint8Array(6), "float32", /not a whole number of float32/],
    ["AAAA Pw!=", "float32", /expected a vector/],
    ["[0.5,0.2", undefined, /cut short/],
    ["[0.5 0.1 ... 0.2]", undefined, /NumPy/],
    ["[0.5,,1]", undefined, /element 1/],
    ["{0.5,NULL}", undefined, /element 1/],
    ["[[1],2]", undefined, /neither/],
    ["{0:0.5}/3", undefined, /count from 1/],
    ["{4:0.5}/3", undefined, /size/],
    ["{1:0.5,1:2}/3", undefined, /twice/],
  ])("refuses %j", (value, encoding, message) => {
    expect(() => decodeVector(value, encoding)).toThrow(message);
  });
});

it("takes only an object of indices for a sparse map", () => {
  expect(sparseFromMap({ 3: 0.5, 9: null, 17: 0.25 })).toEqual({
    indices: [3, 17],
    values: HALF_AND_QUARTER,
  });
  expect(sparseFromMap({ text: 0.5 })).toBeUndefined();
  expect(sparseFromMap({ 1: [0.5] })).toBeUndefined();
});

it("tells a float32's own text from a number with more digits", () => {
  for (let step = 1; step < 3000; step++) {
    const double = Math.sin(step) * 10 ** ((step % 40) - 30);
    const single = Math.fround(double);
    const verdicts = [double, single, Number(single.toPrecision(9))].map(losesDigitsInFloat32);
    if (Math.abs(double) < 2 ** 24) expect(verdicts, String(double)).toEqual([true, false, false]);
  }
  expect(losesDigitsInFloat32(2 ** 24 + 1)).toBe(true);
});

it("judges a whole vector as it judges each of its values", () => {
  const values = [0, -0, Number.NaN, Infinity, 5e-324, 2 ** 24 + 1, 999_999_999, 0.09999999995, 1e300];
  for (let step = 1; step < 20_000; step++) {
    const double = Math.sin(step) * 10 ** ((step % 31) - 18);
    values.push(
      double,
      Math.fround(double),
      ...[8, 9, 10].map((digits) => Number(double.toPrecision(digits))),
    );
  }
  const inVector = (value) => anyLosesDigitsInFloat32(Float64Array.of(Math.PI, 0.25, value).subarray(1));
  expect(values.filter((value) => inVector(value) !== losesDigitsInFloat32(value))).toEqual([]);
});

describe("createVectorDecoder", () => {
  const schemaOf = (types) =>
    new Schema(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
  const decoded = (schema, columns, rows, onNotice = undefined) => {
    const decoder = createVectorDecoder(schema, columns, onNotice);
    return readRows(buildBatch(decoder.schema, rows.map(decoder.decode)));
  };

  it("decodes only the columns that are named, and reports rounding", () => {
    const notices = [];
    const rows = [
      { v: "[0.5,0.25]", note: "[1,2]" },
      { v: null, note: "" },
      { v: "{2:0.1234567890123}/2", note: "" },
      { v: "[0.1234567890123]", note: "" },
    ];
    const schema = schemaOf({ v: new Utf8(), note: new Utf8() });

    expect(decoded(schema, { fields: ["v"] }, rows, ({ code }) => notices.push(code))).toEqual([
      { v: new Float32Array([0.5, 0.25]), note: "[1,2]" },
      { v: null, note: "" },
      { v: new Float32Array([0, 0.1234567890123]), note: "" },
      { v: new Float32Array([0.1234567890123]), note: "" },
    ]);
    expect(notices).toEqual(["vector_rounded", "vector_rounded"]);
  });

  it("finds the column that an encoding is for, or asks", () => {
    const bytes = new Uint8Array(doubles(0.1).buffer);
    const schema = schemaOf({ image: new Binary(), embedding: new Binary() });

    expect(decoded(schema, { encoding: "float64" }, [{ image: bytes, embedding: bytes }])).toEqual([
      { image: bytes, embedding: doubles(0.1) },
    ]);
    const unnamed = schemaOf({ a: new Binary(), b: new Binary() });
    expect(() => createVectorDecoder(unnamed, { encoding: "float32" })).toThrow(/vector_field/);
  });

  it("gathers the columns of a pattern in the order of their numbers", () => {
    const numbers = [10, 8, 9];
    const schema = schemaOf({
      ...Object.fromEntries(numbers.map((at) => [`d${at}`, new Float64()])),
      day: new Int32(),
    });
    const row = { d10: 3, d8: 1, d9: 2, day: 7 };
    const { decode } = createVectorDecoder(schema, { fields: ["d*"] });

    expect(decoded(schema, { fields: ["d*"] }, [row])).toEqual([
      { vector: new Float32Array([1, 2, 3]), day: 7 },
    ]);
    expect(() => decode({ ...row, d9: null })).toThrow(/"d9" is null/);
    expect(() => decode({ d8: 1, d10: 3 })).toThrow(/no column "d9"/);
    expect(() => createVectorDecoder(schema, { fields: ["x*"] })).toThrow(/no column "x\*"/);
  });
});
