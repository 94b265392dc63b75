import fc from "fast-check";
import { expect, it } from "vitest";
import { inferSchema, parseFloat32List, parseJson, stringifyJson } from "../src/index.ts";

const runs = (usual: number) => ({ seed: 1, numRuns: Number(process.env.VECFERRY_FUZZ_RUNS ?? usual) });
const FILLER = Array(12).fill("0.123456789");
const outcome = (parse: () => unknown) => {
  try {
    return parse();
  } catch (error) {
    return error.message.replace(/ at character \d+/, "");
  }
};

/** The exact digits of the middle between a double and the next one, cut to 20 places. */
function nearMiddle(value: number, step: bigint): string {
  const next = new Float64Array(
    BigUint64Array.of(new BigUint64Array(Float64Array.of(value).buffer)[0] + 1n).buffer,
  )[0];
  const [low, high] = [value, next].map((each) => BigInt(each.toFixed(100).replace(".", "")));
  const digits = String((low + high) / 2n / 10n ** 80n + step).padStart(21, "0");
  return `${digits.slice(0, -20)}.${digits.slice(-20)}`;
}

const size = fc.double({ min: 1e-6, max: 9.9, noNaN: true });
const fraction = fc
  .tuple(
    fc.constantFrom("", "-"),
    fc.oneof(
      size.map(String),
      size.map((value) => String(Math.fround(value))),
      fc.tuple(size, fc.bigInt(0n, 1n)).map(([value, step]) => nearMiddle(value, step)),
      fc.stringMatching(/^\d\.0{0,14}\d{1,22}$/),
      fc.stringMatching(/^\d\.9{3,22}$/),
    ),
  )
  .map((parts) => parts.join(""));

it("reads each float of a long list as Number and JSON.parse do", () => {
  const property = fc.property(
    fc.array(fraction, { minLength: 20 }),
    fc.constantFrom(",", ", ", " ,\n"),
    (items, gap) => {
      const text = `[${[...FILLER, ...items].join(gap)}]`;
      const found = parseJson(text).map(Number);
      expect(found).toEqual(JSON.parse(text));
      expect(found.slice(FILLER.length)).toEqual(items.map(Number));
    },
  );
  fc.assert(property, runs(40));
});

it("gives for a long list what it gives for any other, whatever else is in it", () => {
  const others = [
    "1.0000",
    "-0.0000",
    "0",
    "-0",
    "12.34567",
    "1.2345e-7",
    "9007199254740993",
    "null",
    "NaN",
    '"0.12345,]"',
    '"İ"',
  ];
  const broken = [
    "",
    "00.12345",
    "0.1234İ",
    "0.12345.6",
    "0.12345 0.5",
    ".12345",
    "--0.12345",
    "0.12345}",
    "0.12345]",
  ];
  const item = fc.oneof(
    fraction,
    fc.constantFrom(...others, `[${FILLER}]`, `{"a":[${FILLER}]}`),
    fc.constantFrom(...others, ...broken),
  );

  const property = fc.property(fc.array(item, { maxLength: 4 }), fc.boolean(), (items, padded) => {
    const inner = [...FILLER, ...items, ...(padded ? FILLER : [])].join();
    // A list that starts with null never takes the quick way.
    const plain = outcome(() =>
      stringifyJson(parseJson(`[null,${inner}]`, { nonFinite: true }).slice(1), { nonFinite: true }),
    );
    const parse = (floatLists?: "typed" | "skipped") =>
      parseJson(`[${inner}]`, { nonFinite: true, floatLists });
    expect(outcome(() => stringifyJson(parse(), { nonFinite: true }))).toEqual(plain);

    const typeOf = (floatLists?: "typed" | "skipped") =>
      outcome(() => String(inferSchema([{ list: parse(floatLists) }])));
    expect(typeOf("skipped")).toEqual(typeOf());
    expect(outcome(() => stringifyJson(parse("typed"), { nonFinite: true }))).toEqual(plain);
  });
  fc.assert(property, runs(200));
});

it("reads a float32 without rounding twice", () => {
  // The first lies just above the middle between two floats, and its nearest double right on it.
  const text = `[1.00000005960464477540,${FILLER},null]`;
  const floats = new Float32Array(14);
  let nulls = 0;

  expect(parseFloat32List(Buffer.from(text), [0, text.length - 1], floats, 0, () => nulls++)).toBe(14);
  expect([...floats, nulls]).toEqual([
    1 + 2 ** -23,
    ...FILLER.map((item) => Math.fround(item)),
    Number.NaN,
    1,
  ]);
});
