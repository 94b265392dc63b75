// After its first batch a task reads rows in quicker ways. They must store and refuse what the plain way does.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildData, makeBatch, parseJson, stringifyJson, textField } from "@vecferry/core";
import { fileSource } from "@vecferry/files";
import { copy } from "@vecferry/pipeline";
import { createTempFolder, startHttpProxy } from "@vecferry/testkit";
import { qdrantSink, writeQdrant } from "@vecferry/writer-http";
import { Field, Float32, Int32, List, Schema, Utf8 } from "apache-arrow";
import fc from "fast-check";
import { expect, it, onTestFinished } from "vitest";
import { range, useQdrant } from "./connectors.ts";

const qdrant = useQdrant();
const VECTOR = new List(new Field("item", new Float32()));
const nested = (depth) => `${'{"a":'.repeat(depth)}1${"}".repeat(depth)}`;

const PAYLOADS = [
  '{"whole":1.0,"padded":1.50,"zero":-0.0,"text":"é\\n😀","list":[null,true,{}]}',
  '{"twice":1,"twice":2}',
  '{"__proto__":1,"7":2}',
  '{"long":0.10000000000000001,"shortest":0.30000000000000004,"small":1e-7}',
  '{"safe":9007199254740991,"unsigned":18446744073709551615}',
  '{"past_64_bits":100000000000000000000}',
  '{"nan":NaN}',
  '{"half":"\\ud83d"}',
  '{ "spaced": 1 }',
  '{"closed":1},"vector":[9.0,9.0]',
  '{"cut":',
  Buffer.from('{"latin":"\xe9"}', "latin1"),
  "[1]",
  "null",
  null,
  nested(32),
  nested(33),
  nested(34),
];
const RANDOM_PAYLOADS = fc
  .sample(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 })), { seed: 1, numRuns: 200 })
  .map((payload) => stringifyJson(payload));

function batchOf(firstId, payloads, { vector = [0.5, 0.25], extra } = {}) {
  const columns = [
    [new Field("id", new Int32()), range(payloads.length, (at) => firstId + at)],
    [new Field("vector", VECTOR), payloads.map(() => vector)],
    [textField("payload", "json"), payloads],
    ...(extra ? [[new Field("extra", new Utf8()), payloads.map(() => extra)]] : []),
  ];
  const children = columns.map(([{ type }, cells]) => buildData(type, cells));
  return makeBatch(new Schema(columns.map(([field]) => field)), children, payloads.length);
}

async function write(batches, options = {}, stored = []) {
  const [collection, rejects] = [await qdrant.create(undefined, stored), []];
  const on_reject = (reject) => void rejects.push(reject);
  await writeQdrant(batches, { endpoint: qdrant.server.httpUrl, collection, on_reject, ...options });
  return { points: await qdrant.exact(collection), rejects };
}

it("passes a payload's text on, and stores and refuses the same as when it is parsed", async () => {
  const proxy = await startHttpProxy(qdrant.server.httpUrl);
  onTestFinished(() => proxy.close());

  const parsed = await write([batchOf(0, ["{}", ...PAYLOADS, ...RANDOM_PAYLOADS])]);
  const passed = await write([batchOf(0, ["{}"]), batchOf(1, [...PAYLOADS, ...RANDOM_PAYLOADS])], {
    endpoint: proxy.url,
  });

  expect(proxy.requests.some(({ body }) => body.includes('"padded":1.50'))).toBe(true);
  expect(passed).toEqual(parsed);
  expect(passed.rejects.map(({ row }) => row - 2)).toEqual([5, 6, 7, 9, 10, 11, 12, 17]);
});

it.each([{ operation: "set_payload" }, { payload_format: "batch" }, { nan_as_null: true }])(
  "gives the slices of a batch the same result as the whole, with %j",
  async (options) => {
    const batch = batchOf(0, ["{}", ...PAYLOADS]);
    const stored = range(batch.numRows, (id) => ({ id, vector: [1, 1], payload: { twice: 0, old: true } }));
    const quiet = { on_warning() {}, ...options };

    const whole = await write([batch], quiet, stored);
    expect(await write([batch.slice(0, 1), batch.slice(1, 4), batch.slice(4)], quiet, stored)).toEqual(whole);
    expect(whole.points[2].payload.twice).toBe(2);
  },
);

it("refuses a batch with two columns of one name, of which a row could hold only one", async () => {
  const withSecondPayload = ({ schema, data, numRows }) => {
    const fields = [...schema.fields, textField("payload", "json")];
    const children = [...data.children, buildData(new Utf8(), ['{"column":2}'])];
    return makeBatch(new Schema(fields), children, numRows);
  };

  await expect(write([withSecondPayload(batchOf(0, ['{"column":1}']))])).rejects.toThrow(
    'Two columns are named "payload"',
  );
});

it("gives a row that is rejected for its vector back with its payload", async () => {
  const { rejects } = await write([batchOf(0, ["{}"]), batchOf(1, ['{"a":1}'], { vector: [1, 2, 3] })]);
  expect(rejects).toMatchObject([{ row: 2, value: { id: 1, payload: { a: 1 } } }]);
});

it.each([
  [{ point_shape: true }, { extra: "x" }, '{"id":1,"payload":{"key":7,"n":1,"extra":"x"}}'],
  [{ id_field: "payload.key", payload_field: "payload" }, {}, '{"id":7,"payload":{"key":7,"n":1,"id":1}}'],
])("parses a payload that %j adds to or takes from", async (options, columns, expected) => {
  const batches = [batchOf(0, ['{"key":0}'], columns), batchOf(1, ['{"key":7,"n":1}'], columns)];
  const { id, payload } = (await write(batches, options)).points[1];
  expect({ id, payload }).toEqual(parseJson(expected));
});

it("treats the long lists of a JSON file's later rows as those of its first", async () => {
  const folder = createTempFolder();
  onTestFinished(() => folder.remove());
  const path = join(folder.path, "rows.jsonl");

  const floats = range(20, (at) => (at + 0.5) / 64);
  const rows = range(4200, (id) => ({ id, vector: floats, scores: floats }));
  rows[4198].vector = floats.with(3, 0.1234567890123);
  rows[4199].vector = floats.slice(1);
  writeFileSync(path, rows.map((row) => `${stringifyJson(row)}\n`).join(""));

  const [collection, rejects] = [await qdrant.create({ vectors: { size: 20, distance: "Dot" } }), []];
  const target = { endpoint: qdrant.server.httpUrl, collection, payload_fields: ["scores", "scores.1"] };
  const { notices } = await copy({
    from: fileSource({ path }),
    to: qdrantSink(target),
    on_reject: (reject) => void rejects.push(reject.row),
  });

  const point = { vector: floats, payload: { scores: floats, 1: floats[1] } };
  expect(await qdrant.points(collection, { offset: 4197, limit: 1 })).toEqual([{ id: 4197, ...point }]);
  expect(rejects).toEqual([rows[4199]]);
  expect(notices).toContainEqual(expect.objectContaining({ code: "vector_rounded", count: 1 }));
});
