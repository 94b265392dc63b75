import { LIMITS, parseJson, stringifyJson } from "@vecferry/core";
import { FloatSlab } from "@vecferry/core/qdrant";
import fc from "fast-check";
import { expect, it } from "vitest";
import { damage, point, pointId, RUNS } from "../../../test/qdrant/arbitrary-points.ts";
import { decodePage, peekNextOffset } from "../src/decode-page.ts";
import { buildQdrantConfig } from "../src/index.ts";
import { parseFloats } from "../src/parse-floats.ts";

const points = fc.array(point, { maxLength: 3 });
const floatsOf = (text) => parseFloats(Buffer.from(text), 0, text.length - 1, new FloatSlab(0), () => {});

function page(list, next) {
  const rest = ({ id, payload, vectors }) => ({
    id,
    payload,
    vector: Object.fromEntries(
      vectors.map(([name, each]) => [
        name,
        "indices" in each ? { ...each, indices: [...each.indices] } : each,
      ]),
    ),
  });
  return Buffer.from(
    stringifyJson({
      result: { points: list.map(rest), next_page_offset: next ?? null },
      status: "ok",
      time: 0.001,
    }),
  );
}

it("decodes every point and the next offset exactly", () => {
  fc.assert(
    fc.property(points, fc.option(pointId, { nil: undefined }), (list, next) => {
      expect(decodePage(page(list, next))).toEqual({ points: list, next });
      expect(peekNextOffset(page(list, next))).toEqual({ next });
    }),
    RUNS,
  );
});

it("accepts no cut or damaged page that JSON.parse refuses", () => {
  fc.assert(
    fc.property(points, damage, (list, spoil) => {
      const bytes = spoil(page(list, 5));
      try {
        JSON.parse(bytes.toString());
      } catch {
        expect(() => decodePage(bytes)).toThrow();
      }
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 4 },
  );
});

const payloadText = ({ payload, payloadJson }) =>
  payloadJson ? Buffer.from(payloadJson).toString() : stringifyJson(payload);
const withPayload = (text) =>
  Buffer.from(`{"result":{"points":[{"id":1,"payload":${text}}],"next_page_offset":null}}`);

it("passes payloads on as the text that parsing and writing them gives, in memory of its own", () => {
  let passedOn = 0;
  fc.assert(
    fc.property(points, (list) => {
      const bytes = page(list, 5);
      const decoded = decodePage(bytes, true).points;
      bytes.fill(0);
      passedOn += decoded.filter(({ payloadJson }) => payloadJson?.length > 2).length;
      expect(decoded.map(payloadText)).toEqual(list.map(({ payload }) => stringifyJson(payload)));
    }),
    RUNS,
  );
  expect(passedOn).toBeGreaterThan(10);
});

it("passes on a cut or damaged payload only as the value that the parser finds in it", () => {
  const outcome = (bytes, asJson) => {
    let decoded = [];
    try {
      decoded = decodePage(bytes, asJson).points;
    } catch {
      return "refused";
    }
    return decoded.map((each) => parseJson(payloadText(each)));
  };
  const pieces = fc.constantFrom(...'"\\,:[]{}019-.e \nnu', '"a"', '"a":', "true", "nul", "-0", "1.5", "é");
  const pages = fc.oneof(
    fc.tuple(points, damage).map(([list, spoil]) => spoil(page(list, 5))),
    fc.array(pieces, { maxLength: 6 }).map((parts) => withPayload(`{"a":${parts.join("")}}`)),
  );
  fc.assert(
    fc.property(pages, (bytes) => void expect(outcome(bytes, true)).toEqual(outcome(bytes, false))),
    { ...RUNS, numRuns: RUNS.numRuns * 10 },
  );
});

it("leaves payloads in another spelling, or past a limit, to the parser", () => {
  const read = (text) => payloadText(decodePage(withPayload(text), true).points[0]);
  const nested = (depth) => `{"a":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;

  expect(read('{"b":1,"2":0}')).toBe('{"2":0,"b":1}');
  expect(read('{"a":1e21}')).toBe('{"a":1e+21}');
  expect(read('{"a":-0}')).toBe('{"a":-0.0}');
  expect(read('{"a":"\\u00e9"}')).toBe('{"a":"é"}');
  expect(read(nested(LIMITS.depth))).toBe(nested(LIMITS.depth));
  expect(() => read(nested(LIMITS.depth + 1))).toThrow(/nested deeper/);
  expect(() => read(`{"a":${"9".repeat(400)}.5}`)).toThrow(/beyond a 64-bit float/);
});

it("reads an answer that a gateway has indented and reordered, but none without its next offset", () => {
  const result = { next_page_offset: 9, points: [{ vector: [[1, 2e-9]], id: 1 }] };
  const bytes = Buffer.from(JSON.stringify({ status: "ok", result }, null, 2));

  expect(peekNextOffset(bytes)).toBeUndefined();
  expect(decodePage(bytes)).toEqual({
    next: 9,
    points: [{ id: 1, payload: {}, vectors: [["", [new Float32Array([1, 2e-9])]]] }],
  });
  expect(() => decodePage(Buffer.from('{"result":{"points":[]}}'))).toThrow(/next_page_offset/);
});

it("reads numbers of any length as JSON.parse and Math.fround do", () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,2})(\.0{0,4}\d{1,12})?(e-?\d)?$/);
  fc.assert(
    fc.property(fc.array(number), (numbers) => {
      expect(floatsOf(`[${numbers}]`)).toEqual(new Float32Array(JSON.parse(`[${numbers}]`)));
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 4 },
  );
});

it("rounds once where a double would round twice", () => {
  expect(new Uint32Array(floatsOf("[7.038531e-26]").slice().buffer)).toEqual(new Uint32Array([0x15ae43fd]));
});

it("builds a config of plain JSON with spark-fuse's defaults, which builds itself again", () => {
  const config = buildQdrantConfig("http://localhost:6333/", {
    collection: " docs ",
    offset: 2n ** 64n - 1n,
    with_payload: "a",
  });

  expect(config).toMatchObject({
    endpoint: "http://localhost:6333",
    collection: "docs",
    timeout: 30,
    max_retries: 3,
    backoff_factor: 0.5,
    page_size: 128,
    with_vectors: false,
    with_payload: ["a"],
    infer_schema: true,
    offset: "18446744073709551615",
  });
  expect(buildQdrantConfig(JSON.parse(JSON.stringify(config)))).toEqual(config);
  expect(() => buildQdrantConfig("localhost:6333", { collection: " " })).toThrow(
    /"endpoint" must be.*"collection" must be/,
  );
});
