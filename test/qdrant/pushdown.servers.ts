import { compileFilters, float, readRows, scan } from "@vecferry/core";
import { QDRANT_VERSIONS } from "@vecferry/testkit";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { collect, TRANSPORTS, useQdrant, uuid } from "./connectors.ts";

const LITERALS = [
  0,
  1,
  2,
  -1,
  1.5,
  -0.5,
  967.9557019695433,
  2n ** 53n,
  2n ** 53n + 1n,
  true,
  false,
  "",
  "a",
  "A",
  "ab c",
  "1",
  uuid(10),
  uuid(10).toUpperCase(),
];
const VALUES = [
  ...LITERALS,
  float(1),
  float(2),
  null,
  undefined,
  [],
  [null],
  [0, 10],
  ["a"],
  {},
  { x: 1 },
  [{ x: 1 }],
];
const INDEXES = ["integer", "float", "keyword", "bool", "uuid", "text", "datetime"];
const KEYS = ["plain", "a.b", 'q"', ...INDEXES];

const POINTS = VALUES.map((value, id) => ({
  id: id % 5 === 4 ? uuid(id + 6) : id,
  vector: {},
  payload: { ...Object.fromEntries(KEYS.map((key) => [key, value])), nested: id % 7 ? { x: value } : value },
}));

const column = fc.constantFrom(["id"], ["payload", "nested", "x"], ...KEYS.map((key) => ["payload", key]));
const literal = fc.constantFrom(...LITERALS);
const leaf = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({ op: fc.constantFrom("=", "!=", "<", "<=", ">", ">="), column, value: literal }),
  },
  fc.record({ op: fc.constant("in"), column, values: fc.array(literal, { maxLength: 3 }) }),
  fc.record({ op: fc.constantFrom("is_null", "is_not_null"), column }),
  fc.record({
    op: fc.constantFrom("starts_with", "ends_with", "contains"),
    column,
    value: fc.constantFrom("a", "b c", ""),
  }),
);
const negatable = (filter) => fc.oneof(filter, fc.record({ op: fc.constant("not"), filter }));
const filter = negatable(
  fc.oneof(
    leaf,
    fc.record({ op: fc.constantFrom("and", "or"), filters: fc.array(negatable(leaf), { maxLength: 3 }) }),
  ),
);

describe.each(QDRANT_VERSIONS)("Qdrant %s", (version) => {
  const qdrant = useQdrant({ version });
  const made = {};

  beforeAll(async () => {
    for (const kind of ["open", "strict"]) {
      made[kind] = await qdrant.create({}, POINTS);
      for (const type of INDEXES)
        await qdrant.official.createPayloadIndex(made[kind], {
          field_name: type,
          field_schema: type,
          wait: true,
        });
    }
    await qdrant.official.updateCollection(made.strict, {
      strict_mode_config: { enabled: true, unindexed_filtering_retrieve: false },
    });
  });

  describe.each(TRANSPORTS)("pushdown over $transport", ({ transport, urlOf, reader }) => {
    const sourceOf = (collection, options) =>
      reader.qdrantSource({ endpoint: urlOf(qdrant.server), collection, payload_as: "json", ...options });
    const rowsOf = async (source, request) => (await collect(scan(source, request))).flatMap(readRows);
    const sentBy = async (source, request) =>
      (await collect(source.read((await source.plan(request)).splits[0]))).flatMap(readRows);

    it.each([
      ["open", 120],
      ["strict", 40],
    ])("gives the rows that a local filter gives, on the %s collection", async (kind, runs) => {
      const source = sourceOf(made[kind]);
      const all = await rowsOf(source);

      await fc.assert(
        fc.asyncProperty(filter, async (condition) => {
          expect(await rowsOf(source, { filters: [condition] })).toEqual(
            all.filter(compileFilters([condition])),
          );
        }),
        {
          seed: Number(version.replaceAll(".", "")) + transport.charCodeAt(0),
          numRuns: runs * Number(process.env.VECFERRY_TEST_FUZZ ?? 1),
        },
      );
    });

    it.each([
      { op: "=", column: "payload.keyword", value: "a" },
      { op: "=", column: "payload.plain", value: 1.5 },
      { op: "contains", column: ["payload", "a.b"], value: "b c" },
      { op: "is_null", column: "payload.plain" },
      { op: "in", column: "id", values: [1, uuid(10)] },
      { op: "<", column: "id", value: 3 },
    ])("lets the server do the work of %j", async (condition) => {
      expect((await sentBy(sourceOf(made.open), { filters: [condition] })).length).toBeLessThanOrEqual(4);
    });

    it("asks only for the selected keys, and counts the limit option before a filter", async () => {
      const request = {
        columns: ["id", "payload.plain"],
        filters: [{ op: "=", column: "payload.bool", value: 2 }],
      };
      expect(await rowsOf(sourceOf(made.open), request)).toEqual([
        { id: 2, payload: { plain: 2 } },
        { id: uuid(25), payload: { plain: float(2) } },
      ]);
      expect(Object.keys((await sentBy(sourceOf(made.open), request))[0].payload).sort()).toEqual([
        "bool",
        "plain",
      ]);
      expect(await rowsOf(sourceOf(made.open, { limit: 2 }), request)).toEqual([]);
    });
  });
});
