import { fieldKind, float, inferSchema, type PlainRow } from "@vecferry/core";
import { memorySink, memorySource } from "@vecferry/testkit";
import { Field, Int32, Schema, TimestampNanosecond } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { copy, type RejectedRow } from "../src/index.ts";
import { films, storedIds, testEngine } from "./rows.ts";

const typesOf = (schema?: Schema) =>
  Object.fromEntries(
    schema?.fields.map((field) => [field.name, fieldKind(field) ?? String(field.type)]) ?? [],
  );

describe("a transform", () => {
  it("sees each row once, and its vectors travel in a typed column", async () => {
    const to = memorySink({ schemaless: true });
    let calls = 0;
    const transform = async (rows: PlainRow[]) => {
      calls++;
      return rows.map(({ id }) => ({
        id,
        embedding: Float32Array.of(Number(id), 0.5),
        ...(id === 250 && { late: [1, "a"] }),
      }));
    };

    await copy({ from: memorySource(films(300), { splits: 3 }), to, transform });

    expect(calls).toBe(3);
    expect(typesOf(to.table.schema)).toEqual({ id: "Int64", embedding: "List<Float32>", _rest: "rest" });
    expect(to.table.rows.find(({ id }) => id === 250)).toEqual({
      id: 250,
      embedding: Float32Array.of(250, 0.5),
      late: [1, "a"],
    });
  });

  it("keeps the types of the columns that pass through, and infers those that change", async () => {
    const schema = new Schema([new Field("at", new TimestampNanosecond("UTC")), new Field("n", new Int32())]);
    const from = memorySource([{ at: "2024-03-05T10:20:30.123456789Z", n: 1 }], { schema });
    const to = memorySink();

    await copy({ from, to, transform: (rows) => rows.map((row) => ({ ...row, n: 0.5 })) });
    expect(typesOf(to.table.schema)).toEqual({ at: String(schema.fields[0]?.type), n: "Float64" });
    expect(to.table.rows).toEqual([{ at: "2024-03-05T10:20:30.123456789Z", n: 0.5 }]);
  });

  it("may drop rows, whole batches included, and add rows", async () => {
    const to = memorySink();
    const transform = (rows: PlainRow[]) =>
      rows.flatMap((row) => (row.id === 250 ? [row, { ...row, id: -1 }] : []));

    expect(await copy({ from: memorySource(films(300), { splits: 2 }), to, transform })).toMatchObject({
      read: 2,
      written: 2,
      notices: [{ code: "transform_changed_count", count: 298 }],
    });
    expect(storedIds(to)).toEqual([-1, 250]);
  });

  it("drops what the source said about its vectors once their size changes", async () => {
    const schema = new Schema(inferSchema(films(1)).fields, new Map([["config", "size 2"]]));
    const metadataAfter = async (vector: Float32Array) => {
      const to = memorySink();
      await copy({
        from: memorySource(films(3), { schema }),
        to,
        transform: (rows) => rows.map((row) => ({ ...row, vector })),
      });
      return to.table.schema?.metadata.get("config");
    };

    expect(await metadataAfter(Float32Array.of(1, 2))).toBe("size 2");
    expect(await metadataAfter(Float32Array.of(1, 2, 3))).toBeUndefined();
  });

  it("rejects a later row that does not fit, under its position in the source", async () => {
    const rejects: RejectedRow[] = [];
    const transform = (rows: PlainRow[]) =>
      rows.map((row) => ({ ...row, year: row.id === 120 ? "late" : row.year }));

    await copy({
      from: memorySource(films(200)),
      to: memorySink(),
      transform,
      on_reject: (each) => rejects.push(each),
    });
    expect(rejects).toMatchObject([{ position: 121, column: "year", row: { id: 120, year: "late" } }]);
  });

  it("keeps text that it makes of a number, and says so when a later value is converted or rounded", async () => {
    const from = memorySource(films(200));
    const to = memorySink();
    const transform = (rows: PlainRow[]) =>
      rows.map(({ id, year }) => ({
        id: String(id),
        year: id === 150 ? "1950" : year,
        vector: [Math.PI, 0.1],
      }));

    const { notices } = await copy({ from, to, transform });
    expect(to.table.rows[0]?.id).toBe("0");
    expect(notices).toMatchObject([
      { code: "floats_rounded", count: 200, message: expect.stringContaining('"vector"') },
      { code: "text_converted", count: 1, message: expect.stringContaining('"year"') },
    ]);
  });

  it("runs on an engine that has it, in the one schema that its first rows decide", async () => {
    const from = memorySource(films(200), { splits: 2 });
    const to = memorySink();
    const transform = (rows: PlainRow[]) => rows.map(({ id }) => ({ id, n: Number(id) < 100 ? 0.5 : 1 }));

    await copy({ from, to, transform, engine: testEngine(from, to, { transform }) });
    expect(to.table.rows.find(({ id }) => id === 150)).toStrictEqual({ id: 150, n: float(1) });

    const without = testEngine(from, to);
    await expect(copy({ from, to, transform, engine: without })).rejects.toThrow("cannot run on Test");
    await expect(copy({ from, to, transform, engine: { ...without, hasTransform: true } })).rejects.toThrow(
      "has not given it",
    );
  });

  it("fails the job with its own error, and when it returns nothing", async () => {
    const from = memorySource(films(3));
    const cause = new Error("The model is down");

    await expect(
      copy({ from, to: memorySink(), transform: () => Promise.reject(cause) }),
    ).rejects.toMatchObject({ cause });
    await expect(copy({ from, to: memorySink(), transform: (() => {}) as never })).rejects.toThrow(
      "must return its rows",
    );
    const perRow = ((row: object) => ({ ...row })) as never;
    await expect(copy({ from, to: memorySink(), transform: perRow })).rejects.toThrow(
      "a batch of rows at a time",
    );
  });
});
