import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  findDifference,
  float,
  float32ListBytes,
  integer,
  type Json,
  LIMITS,
  parseJson,
  stringifyJson,
  toJson,
  toPlain,
  writeFloat32List,
} from "../src/index.ts";
import { fromFloat16, toFloat16 } from "../src/values/float16.ts";

const SEEDED = { seed: 1, numRuns: 500 };

const { json } = fc.letrec<{ json: Json }>((self) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, false, float(1), float(-0), 2 ** 53, 1e21),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(float),
    fc.bigInt({ min: -(2n ** 70n), max: 2n ** 70n }).map(integer),
    fc.string({ unit: "binary", maxLength: 5 }),
    fc.array(self("json"), { maxLength: 4 }),
    fc
      .array(fc.tuple(fc.constantFrom("", "__proto__", "a.b", '"', "toString"), self("json")), {
        maxLength: 4,
      })
      .map(Object.fromEntries),
  ),
}));

/** What a parser makes of a text, with numbers rounded to doubles; undefined if it refuses. */
function outcome(parse: (text: string) => unknown, text: string): string | undefined {
  try {
    return JSON.stringify(parse(text), (_, value) => {
      if (Math.abs(typeof value === "number" ? value : 0) === Infinity)
        throw new SyntaxError("beyond a double");
      return typeof value === "bigint" ? Number(value) : value;
    });
  } catch (error) {
    if (parse === parseJson) expect(error).toMatchObject({ code: "corrupt_input" });
    return undefined;
  }
}

describe("parseJson and stringifyJson", () => {
  it("give back every value exactly, in text that JSON.parse reads alike", () => {
    const property = fc.property(json, (value) => {
      const text = stringifyJson(value);
      expect(parseJson(text)).toEqual(value);
      expect(outcome(JSON.parse, text)).toBe(outcome(parseJson, text));
    });
    fc.assert(property, SEEDED);
  });

  it("accept and refuse what JSON.parse does, when text is cut or damaged", () => {
    const damage = fc.constantFrom(...'"\\,:[]{}0-+.eE u\n\t\0\u00a0\ufeff', "");
    const property = fc.property(json, fc.nat(), fc.nat(2), damage, (value, place, removed, inserted) => {
      const text = stringifyJson(value);
      const at = place % text.length;

      for (const damaged of [text.slice(0, at), text.slice(0, at) + inserted + text.slice(at + removed)]) {
        expect(outcome(parseJson, damaged), damaged).toBe(outcome(JSON.parse, damaged));
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });

  it("round a decimal of any length as JSON.parse does", () => {
    const decimals = fc.stringMatching(/^-?(0|[1-9][0-9]{0,17})\.[0-9]{1,24}$/);
    fc.assert(
      fc.property(decimals, (text) => Object.is(Number(parseJson(text)), JSON.parse(text))),
      { seed: 1, numRuns: 5000 },
    );
  });

  it("tell integers from floats", () => {
    expect(parseJson("[1, 1.0, 1e2, -0, 9007199254740993]")).toStrictEqual([
      1,
      float(1),
      float(100),
      float(-0),
      2n ** 53n + 1n,
    ]);
  });

  it("take NaN and Infinity only on request", () => {
    const text = "[NaN,-Infinity]";
    expect(stringifyJson(parseJson(text, { nonFinite: true }), { nonFinite: true })).toBe(text);
    expect(() => parseJson(text)).toThrow(/unexpected "N" at character 2/);
    expect(() => stringifyJson({ a: { b: Float32Array.of(Number.NaN) } })).toThrow(
      expect.objectContaining({ column: "a.b" }),
    );
  });

  it("refuse nesting past the limit", () => {
    const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
    expect(stringifyJson(parseJson(nested(LIMITS.depth)))).toBe(nested(LIMITS.depth));
    expect(() => parseJson(nested(1_000_000))).toThrow(expect.objectContaining({ code: "limit_exceeded" }));
  });
});

describe("toJson", () => {
  it("converts what programs hold", () => {
    const value = {
      at: new Date(0),
      bytes: Buffer.from("hi"),
      set: new Set([1n]),
      map: new Map([[1, Int8Array.of(2)]]),
      gone: undefined,
      list: [undefined],
      url: new URL("http://a/"),
    };
    expect(stringifyJson(toJson(value))).toBe(
      '{"at":"1970-01-01T00:00:00.000Z","bytes":"aGk=","set":[1],"map":{"1":[2]},"list":[null],"url":"http://a/"}',
    );
  });

  it("refuses a cycle", () => {
    const cycle: Record<string, unknown> = {};
    cycle.self = cycle;
    expect(() => toJson(cycle)).toThrow(/nested deeper/);
  });

  it("remembers the floats of a row that was made plain", () => {
    const text = '{"a":1.0,"b":[1,2.0],"__proto__":3.0}';
    const plain = toPlain(parseJson(text));

    expect(plain).toEqual(JSON.parse(text));
    expect(stringifyJson(toJson(plain))).toBe(text);
  });
});

describe("findDifference", () => {
  it("finds one exactly when two values differ", () => {
    const property = fc.property(json, json, (left, right) => {
      expect(findDifference(left, parseJson(stringifyJson(left)))).toBeUndefined();
      if (stringifyJson(left).length !== stringifyJson(right).length)
        expect(findDifference(left, right)).toBeDefined();
    });
    fc.assert(property, SEEDED);
  });

  it("names the place, and allows only what it is told to", () => {
    expect(findDifference({ a: [{ b: 1 }] }, { a: [{ b: float(1) }] })).toBe(
      "a.b: expected 1, found 1.0 (element 0)",
    );
    expect(findDifference({ a: null }, {})).toBe("a: expected null, found nothing");
    expect(
      findDifference({ a: null, b: 1 }, { b: float(1) }, { absentIsNull: true, wholeIsInteger: true }),
    ).toBeUndefined();
    expect(findDifference(2n ** 53n + 1n, 2 ** 53, { wholeIsInteger: true })).toBeDefined();
    expect(
      findDifference(Float32Array.of(1, 2), [float(1), 2.5], { sameFloat: (a, b) => b - a < 1 }),
    ).toBeUndefined();
  });
});

it("writes float32 lists that read back bit for bit, with no whole number among them", () => {
  const spread = new Float32Array(
    Uint32Array.from({ length: 60_000 }, (_, index) => Math.imul(index, 0x9e3779b1)).buffer,
  );
  const powers = Array.from({ length: 84 }, (_, index) => 10 ** (index - 45));
  const edges = powers.flatMap((power) => [power, power * (1 - 2 ** -24), -power * (1 + 2 ** -23)]);
  const values = Float32Array.from([...spread, ...edges, 0, -0, 7.038531e-26, 3.4028235e38]).filter(
    Number.isFinite,
  );

  const bytes = Buffer.alloc(float32ListBytes(values.length));
  const text = bytes.toString("latin1", 0, writeFloat32List(bytes, 0, values));

  const read: number[] = JSON.parse(text);
  expect(values.filter((value, index) => !Object.is(value, Math.fround(read[index] as number)))).toHaveLength(
    0,
  );
  expect(text).not.toMatch(/[[,]-?\d+[,\]]/);
  expect(stringifyJson(Float32Array.of(0.1, 1, -123456.7))).toBe("[0.1,1.0,-123456.7]");
});

it("converts every half-precision float, and rounds ties to even", () => {
  const wrong: number[] = [];
  for (let bits = 0; bits < 0x7c00; bits++) {
    const [value, next] = [fromFloat16(bits), bits === 0x7bff ? 65536 : fromFloat16(bits + 1)];
    const exact = toFloat16(value) === bits && toFloat16(-value) === (bits | 0x8000);
    if (!exact || toFloat16((value + next) / 2) !== bits + (bits % 2)) wrong.push(bits);
  }
  expect(wrong).toEqual([]);
  expect([0x3c00, 0x7bff, 0xfc00].map(fromFloat16)).toEqual([1, 65504, -Infinity]);
});
