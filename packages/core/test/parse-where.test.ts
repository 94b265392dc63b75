import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compileFilters, parseColumns, parseWhere, type Row, VecferryError } from "../src/index.ts";

const rows: Row[] = [
  { id: 1, lang: "en", title: "It's 50% off", on: true, payload: { year: 1999, "a.b": 1, 2024: 0.5 } },
  { id: 2, lang: "de", title: "a_b", on: false, payload: { year: 2020 } },
  { id: 9007199254740993n, lang: null, title: "a😀b", "odd name": -1.5, payload: {} },
];
const passing = (condition: string) => {
  const passes = compileFilters(parseWhere(condition));
  return rows.flatMap((row, index) => (passes(row) ? [index] : []));
};

describe("parseWhere", () => {
  it.each<[string, number[]]>([
    ["id = 9007199254740993", [2]],
    ["id = 9007199254740992", []],
    ["2 <= id", [1, 2]],
    ["lang <> 'en'", [1]],
    ['lang == "en"', [0]],
    ["not lang = 'en'", [1]],
    ["lang IS NULL", [2]],
    ["payload.year is not null", [0, 1]],
    ["payload.year BETWEEN 1999 AND 2000 OR id=2", [0, 1]],
    ["payload.year NOT BETWEEN 1999 AND 2000", [1]],
    ["id = 1 OR id = 2 AND lang = 'fr'", [0]],
    ["(id = 1 OR id = 2) AND lang = 'de'", [1]],
    ["lang in ('en', 'fr')", [0]],
    ["lang not in ('en')", [1]],
    ["payload.`a.b` = 1", [0]],
    ["payload.2024>.25", [0]],
    ['"odd name" < -1e0', [2]],
    ["on", [0]],
    ["NOT on AND id < 5", [1]],
    ["title LIKE 'It''s%'", [0]],
    ["title LIKE '%0\\% off'", [0]],
    ["title LIKE 'a_b'", [1, 2]],
    ["title LIKE 'a\\_b'", [1]],
    ["title NOT LIKE 'a%b'", [0]],
  ])("gives %s its meaning in SQL", (condition, expected) => {
    expect(passing(condition)).toEqual(expected);
  });

  it("splits AND into filters that can be pushed down one by one, in their simplest form", () => {
    expect(parseWhere("a LIKE 'x%' AND (b BETWEEN 1 AND 2)")).toEqual([
      { op: "starts_with", column: "a", value: "x" },
      { op: ">=", column: "b", value: 1 },
      { op: "<=", column: "b", value: 2 },
    ]);
  });

  it.each([
    ["", "at its end: expected the name of a column"],
    ["lang = en", "character 8 (en): expected a number, true, false, or text in 'single quotes'"],
    ["lang = 'en", "never closed"],
    ["lang = NULL", "write IS NULL"],
    ["a = 1 b = 2", "expected AND, OR or the end"],
    ["a = 1 && b = 2", "use AND, OR"],
    ["(a = 1", "expected )"],
    ["(".repeat(10_000), "nested deeper"],
  ])("says what is wrong with condition %#", (condition, message) => {
    expect(() => parseWhere(condition)).toThrow(message);
  });

  it("matches LIKE as the regular expression for the pattern does", () => {
    const text = (units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
    const property = fc.property(text(["a", "b", "%", "_"]), text(["a", "b", "\n"]), (pattern, value) => {
      const oracle = new RegExp(`^${pattern.replaceAll("%", ".*").replaceAll("_", ".")}$`, "s");
      expect(compileFilters(parseWhere(`v LIKE '${pattern}'`))({ v: value })).toBe(oracle.test(value));
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it("refuses malformed conditions with its own error", () => {
    const unit = fc.constantFrom(..."a 1.'\"`(),=<-e".split(""), " and ", " not ", " in ", " like ", " is ");
    const property = fc.property(fc.string({ unit }), (condition) => {
      try {
        parseWhere(condition);
      } catch (error) {
        expect(error).toBeInstanceOf(VecferryError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe("parseColumns", () => {
  it("splits at commas outside quotes", () => {
    expect(parseColumns('id, payload.year,`a,b`, "c.d",full name')).toEqual([
      "id",
      "payload.year",
      "`a,b`",
      "`c.d`",
      "full name",
    ]);
  });

  it.each(["", "a,,b", "a,", "`a"])("refuses %j", (list) => {
    expect(() => parseColumns(list)).toThrow("names between commas");
  });
});
