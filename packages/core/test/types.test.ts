import * as arrow from "apache-arrow";
import { Field, type RecordBatch, Schema, Table, tableFromIPC, tableToIPC } from "apache-arrow";
import { describe, expect, it } from "vitest";
import {
  buildBatch,
  castBatch,
  createBatchBuilder,
  decodeSchema,
  encodeSchema,
  fieldKind,
  float,
  isTextType,
  listOf,
  makeBatch,
  parseJson,
  readRows,
  sameLayout,
  sliceRows,
  stringifyJson,
  takeRows,
  textField,
  toJson,
  toSparkType,
} from "../src/index.ts";
import { TYPE_SAMPLES } from "./type-samples.ts";

const throughIpc = (batch: RecordBatch) =>
  tableFromIPC(tableToIPC(new Table(batch))).batches[0] as RecordBatch;
const valuesOf = (batch: RecordBatch) => readRows(batch).map(({ value }) => value);

/** Not `toStrictEqual`, which takes a key named `constructor` for the class. */
function expectSame(actual: unknown, expected: unknown): void {
  expect(actual).toEqual(expected);
  expect(stringifyJson(actual as never)).toBe(stringifyJson(expected as never));
}

describe.each(TYPE_SAMPLES)("$name", ({ field, spark, values, payload, refused }) => {
  const schema = new Schema([field]);
  // Long enough that a slice starts inside the second byte of a bitmap.
  const column = Array.from({ length: 21 }, (_, index) => [...values, null][index % (values.length + 1)]);
  const build = () =>
    buildBatch(
      schema,
      column.map((value) => ({ value })),
    );

  it("is read as it was built, also after IPC", () => {
    expectSame(valuesOf(build()), column);
    expectSame(valuesOf(throughIpc(build())), column);
  });

  it("survives slicing and taking rows", () => {
    const sliced = build().slice(9, 20);
    expectSame(valuesOf(sliced), column.slice(9, 20));
    expectSame(valuesOf(throughIpc(sliceRows(sliced, 1, 10))), column.slice(10, 19));
    expectSame(
      valuesOf(throughIpc(takeRows(sliced, [10, 0, 1, 1, 5]))),
      [19, 9, 10, 10, 14].map((at) => column[at]),
    );
    expect(valuesOf(takeRows(takeRows(sliced, []), []))).toEqual([]);
  });

  it("survives inside lists and structs that are null", () => {
    const required = field.clone({ nullable: field.type.typeId === arrow.Type.Null });
    const nested = new Schema([new Field("value", listOf(new arrow.Struct([required])), true)]);
    const lists = [null, values.flatMap((value) => [null, { value }]), []];

    const batch = buildBatch(
      nested,
      lists.map((value) => ({ value })),
    );
    expectSame(valuesOf(throughIpc(takeRows(batch, [2, 1, 0]))), lists.toReversed());
  });

  it("is cast to itself, and to JSON and back", () => {
    expectSame(valuesOf(castBatch(build().slice(9, 20), schema)), column.slice(9, 20));

    const asJson = castBatch(build(), new Schema([textField("value", "json")]));
    const isText = isTextType(field.type) && !fieldKind(field);
    // A plain text column takes JSON as its text, quotes included.
    const expected = isText ? column.map((value) => (value === null ? null : JSON.stringify(value))) : column;
    expectSame(valuesOf(castBatch(asJson, schema)), expected);
  });

  it("has an exact payload value, from which it is built again", () => {
    expect(stringifyJson(toJson(valuesOf(build()).slice(0, values.length)))).toBe(payload);

    const parsed = parseJson(payload) as unknown[];
    expectSame(
      valuesOf(
        buildBatch(
          schema,
          parsed.map((value) => ({ value })),
        ),
      ),
      values,
    );
  });

  it("maps to its Spark type, also after its schema has travelled as text", () => {
    const [travelled] = decodeSchema(encodeSchema(schema)).fields as [Field];
    expect(toSparkType(travelled)).toEqual(spark);
    expect(sameLayout(travelled, field)).toBe(true);
  });

  it("refuses what it cannot hold, names the column and adds nothing", () => {
    const builder = createBatchBuilder(schema);
    for (const value of refused) {
      expect(() => builder.add({ value })).toThrow(
        expect.objectContaining({ code: "invalid_row", column: expect.stringMatching(/^value/) }),
      );
    }
    expect(builder.flush().numRows).toBe(0);
  });
});

describe("columns that apache-arrow built", () => {
  const batchOf = ({ data, type }: arrow.Vector) =>
    makeBatch(new Schema([new Field("value", type, true)]), [...data], data[0]?.length ?? 0);
  const words = ["short", null, "longer than the twelve bytes of a view", "short"];
  const members = [new Field("0", new arrow.Float64()), new Field("1", new arrow.Utf8())];

  it.each([new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()), new arrow.Utf8View()])(
    "reads, takes and casts %s",
    (type) => {
      const batch = batchOf(arrow.vectorFromArray(words, type));

      expect(valuesOf(batch.slice(1, 4))).toEqual(words.slice(1));
      expect(valuesOf(throughIpc(takeRows(batch.slice(1, 4), [1, 0])))).toEqual([words[2], null]);
      expect(valuesOf(castBatch(batch, batch.schema))).toEqual(words);
      expect(valuesOf(castBatch(batch, new Schema([new Field("value", new arrow.Utf8(), true)])))).toEqual(
        words,
      );
    },
  );

  it.each([arrow.DenseUnion, arrow.SparseUnion])("reads and takes a union (%#)", (Union) => {
    const valueToChildTypeId = (_: unknown, value: unknown) => (typeof value === "number" ? 0 : 1);
    const builder = arrow.makeBuilder({ type: new Union([0, 1], members), valueToChildTypeId } as never);
    for (const value of [0.5, "a", "b", 1.5]) builder.append(value);
    const batch = batchOf(builder.finish().toVector());

    expect(valuesOf(batch)).toEqual([0.5, "a", "b", 1.5]);
    expect(valuesOf(takeRows(batch.slice(1, 4), [2, 0]))).toEqual([1.5, "a"]);
  });

  it("refuses stored values that have no exact form", () => {
    const text = arrow.makeData({
      type: new arrow.Utf8(),
      length: 1,
      valueOffsets: Int32Array.of(0, 1),
      data: Uint8Array.of(0xc3),
    });
    const time = arrow.makeData({ type: new arrow.TimeSecond(), length: 1, data: Int32Array.of(90_000) });

    expect(() => valuesOf(batchOf(arrow.makeVector(text)))).toThrow(/not valid UTF-8/);
    expect(() => valuesOf(batchOf(arrow.makeVector(time)))).toThrow(/not a time of day/);
  });
});

it("builds buffers that apache-arrow reads as the same values", () => {
  const types = {
    id: new arrow.Int64(),
    flag: new arrow.Bool(),
    text: new arrow.Utf8(),
    at: new arrow.TimestampMillisecond(),
    price: new arrow.Decimal(2, 20),
    half: new arrow.Float16(),
  };
  const schema = new Schema(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
  const row = { id: -(2n ** 63n), flag: true, text: "😀", at: new Date(-1), price: "-1.5", half: 0.25 };

  const read = throughIpc(buildBatch(schema, [{}, row]));
  expect(Object.values(read.get(0)?.toJSON() ?? {})).toEqual([null, null, null, null, null, null]);
  expect({ ...read.get(1)?.toJSON(), price: String(read.get(1)?.price) }).toEqual({
    ...row,
    at: -1,
    price: "-150",
  });
});

it("takes the elements of a typed float array as floats, even the whole ones", () => {
  const built = (item: arrow.DataType | Field, value: unknown) =>
    valuesOf(buildBatch(new Schema([new Field("value", listOf(item))]), [{ value }]))[0];

  expect(built(new arrow.Float32(), Float64Array.of(2 ** 24 + 1))).toEqual(Float32Array.of(2 ** 24));
  expect(built(textField("item", "json"), Float32Array.of(1))).toStrictEqual([float(1)]);
});

it("keeps the time of day that a Date64 should not have, and will not cast it away", () => {
  const data = arrow.makeData({
    type: new arrow.DateMillisecond(),
    data: BigInt64Array.of(86_400_000n, 86_400_001n),
  });
  const batch = new arrow.RecordBatch({ at: data });
  const days = new arrow.Schema([new arrow.Field("at", new arrow.DateDay())]);

  expect(readRows(batch)).toEqual([{ at: "1970-01-02" }, { at: "1970-01-02T00:00:00.001Z" }]);
  expect(() => castBatch(batch, days)).toThrow("without a time of day");
});

it("casts a dictionary of lists", () => {
  const dictionary = arrow.vectorFromArray([[1], [2, 3]], listOf(new arrow.Int32()));
  const type = new arrow.Dictionary(dictionary.type, new arrow.Int32());
  const batch = new arrow.RecordBatch({
    list: arrow.makeData({ type, dictionary, data: Int32Array.of(1, 0) }),
  });

  expect(readRows(castBatch(batch, batch.schema))).toEqual([{ list: [2, 3] }, { list: [1] }]);
});
