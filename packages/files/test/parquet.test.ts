import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { buildBatch, inferSchema, listOf, type Row, readRows, scan, VecferryError } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { Field, Schema } from "apache-arrow";
import fc from "fast-check";
import * as wasm from "parquet-wasm";
import { describe, expect, it } from "vitest";
import { streamBytes } from "../src/arrow/framing.ts";
import { fileSource, writeFile } from "../src/index.ts";
import { ByteCursor } from "../src/parquet/byte-cursor.ts";
import { FILE } from "../src/parquet/format-ids.ts";
import { moveRowGroup } from "../src/parquet/move-row-group.ts";
import { SnappyDecoder } from "../src/parquet/snappy.ts";
import { ThriftStruct } from "../src/parquet/thrift.ts";
import { fixture, rowsOf, saved, scratch } from "./scratch.ts";

interface Column {
  field: Field;
  values: fc.Arbitrary<unknown>;
}

function column(type: arrow.DataType, values: fc.Arbitrary<unknown>, nullable: boolean): Column {
  return {
    field: new Field("value", type, nullable),
    values: nullable ? fc.option(values, { freq: 4 }) : values,
  };
}

const SCALARS: [arrow.DataType, fc.Arbitrary<unknown>][] = [
  [new arrow.Bool(), fc.boolean()],
  [new arrow.Int8(), fc.integer({ min: -128, max: 127 })],
  [new arrow.Int32(), fc.integer()],
  [new arrow.Uint64(), fc.bigInt(0n, 2n ** 64n - 1n)],
  [new arrow.Float32(), fc.float({ min: -1000, max: 1000, noNaN: true })],
  [new arrow.Float64(), fc.double()],
  [new arrow.Utf8(), fc.oneof(fc.string({ unit: "grapheme" }), fc.constant("again ".repeat(20)))],
  [new arrow.FixedSizeBinary(3), fc.uint8Array({ minLength: 3, maxLength: 3 })],
  [new arrow.Decimal(0, 30, 128), fc.bigInt(-(10n ** 29n), 10n ** 29n)],
];

function columns(depth: number): fc.Arbitrary<Column> {
  const scalar = fc
    .tuple(fc.constantFrom(...SCALARS), fc.boolean())
    .map(([kind, nullable]) => column(...kind, nullable));
  if (depth === 0) return scalar;

  const inner = columns(depth - 1);
  const list = fc
    .tuple(inner, fc.boolean(), fc.nat(1))
    .map(([item, nullable, minLength]) =>
      column(listOf(item.field), fc.array(item.values, { minLength, maxLength: 4 }), nullable),
    );
  const struct = fc.tuple(inner, inner, fc.boolean()).map(([a, b, nullable]) => {
    const type = new arrow.Struct([a.field.clone({ name: "a" }), b.field.clone({ name: "b" })]);
    return column(type, fc.record({ a: a.values, b: b.values }), nullable);
  });
  return fc.oneof(scalar, list, list, struct);
}

const writerSettings = fc.record({
  dictionary: fc.boolean(),
  version: fc.constantFrom(wasm.WriterVersion.V1, wasm.WriterVersion.V2),
  codec: fc.constantFrom(...(["UNCOMPRESSED", "SNAPPY", "ZSTD", "LZ4", "LZ4_RAW"] as const)),
  pageBytes: fc.constantFrom(16, 1 << 20),
  groupRows: fc.constantFrom(7, 1000),
});

async function written(schema: Schema, rows: object[], properties: wasm.WriterPropertiesBuilder) {
  const batch = buildBatch(schema, rows);
  const table = wasm.Table.fromIPCStream(await streamBytes(schema, [batch]));
  return { bytes: wasm.writeParquet(table, properties.build()), rows: readRows(batch) };
}

function vectors(count: number, size: number): Row[] {
  return Array.from({ length: count }, (_, id) => ({
    id,
    vector: new Float32Array(size).map((_, at) => Math.sin(id * size + at)),
  }));
}

function sameBytes(left: Row[], right: Row[]): boolean {
  const joined = (rows: Row[]) =>
    Buffer.concat(rows.map(({ vector }) => Buffer.from((vector as Float32Array).slice().buffer)));
  return left.length === right.length && joined(left).equals(joined(right));
}

describe("the reader", () => {
  it("agrees with parquet-wasm's writer on any nesting, encoding, codec and page size", async () => {
    const path = scratch("any.parquet");
    const tables = columns(3).chain(({ field, values }) =>
      fc.tuple(
        fc.constant(field),
        fc.array(fc.record({ value: values }), { minLength: 1, maxLength: 40, size: "max" }),
      ),
    );

    const property = fc.asyncProperty(tables, writerSettings, async ([field, given], settings) => {
      const properties = new wasm.WriterPropertiesBuilder()
        .setDictionaryEnabled(settings.dictionary)
        .setWriterVersion(settings.version)
        .setCompression(wasm.Compression[settings.codec])
        .setDataPageSizeLimit(settings.pageBytes)
        .setDictionaryPageSizeLimit(settings.pageBytes * 4)
        .setWriteBatchSize(3)
        .setMaxRowGroupSize(settings.groupRows);
      const { bytes, rows } = await written(new Schema([field]), given, properties);

      writeFileSync(path, bytes);
      expect(await rowsOf(path)).toEqual(rows);
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.VECFERRY_FUZZ_RUNS ?? 80) });
  });

  it.each([wasm.Encoding.PLAIN, wasm.Encoding.BYTE_STREAM_SPLIT])(
    "cuts one long row group into batches of the usual size (encoding %i)",
    async (encoding) => {
      const given = vectors(3000, 768);
      const schema = inferSchema(given);
      const properties = new wasm.WriterPropertiesBuilder()
        .setCompression(wasm.Compression.SNAPPY)
        .setDataPageSizeLimit(encoding === wasm.Encoding.PLAIN ? 1 << 24 : 1 << 18)
        .setDictionaryEnabled(encoding !== wasm.Encoding.PLAIN)
        .setColumnEncoding("vector.list.item", encoding);
      const path = saved("long.parquet", (await written(schema, given, properties)).bytes);

      const rows: Row[] = [];
      for await (const batch of scan(fileSource({ path }))) {
        expect(batch.data.byteLength).toBeLessThan(5 * 2 ** 20);
        rows.push(...readRows(batch));
      }
      expect(sameBytes(rows, given)).toBe(true);
    },
  );

  it("meets any damage with rows or an error of its own, never a hang or a crash", async () => {
    const names = ["pyarrow-snappy", "pyarrow-fixed-v2", "pyarrow-lz4", "duckdb-v2", "spark-legacy"];
    const files = names.map((name) => readFileSync(fixture(`${name}.parquet`)));
    const path = scratch("damaged.parquet");
    const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 3 });

    const property = fc.asyncProperty(fc.constantFrom(...files), changes, async (file, bytes) => {
      const damaged = Buffer.from(file);
      for (const [at, byte] of bytes) damaged[at % damaged.length] = byte;
      writeFileSync(path, damaged);

      const outcome = await rowsOf(path).catch((error) => error);
      if (Array.isArray(outcome)) return void expect(outcome).toHaveLength(3);
      expect(outcome).toBeInstanceOf(VecferryError);
      expect(outcome.code, outcome.message).toMatch(
        /^(corrupt_input|unsupported|limit_exceeded|invalid_(row|schema))$/,
      );
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.VECFERRY_FUZZ_RUNS ?? 200) });
  });
});

it("decodes Snappy alike wherever its input is cut", () => {
  const literal = Buffer.alloc(70, "abcdefg");
  // A literal with a length byte, then a copy with a distance of one, two and four bytes.
  const block = Buffer.of(
    70 + 4 + 3 + 2,
    60 << 2,
    69,
    ...literal,
    1,
    7,
    (2 << 2) | 2,
    1,
    0,
    (1 << 2) | 3,
    77,
    0,
    0,
    0,
  );

  for (let cut = 6; cut < block.length; cut++) {
    const output = Buffer.alloc(79);
    const decoder = new SnappyDecoder(output);
    decoder.push(block.subarray(decoder.push(block.subarray(0, cut), false)), true);

    expect(output.toString()).toBe(`${literal}abcddddab`);
    expect(() => new SnappyDecoder(output).push(block.subarray(0, cut), true)).toThrow("damaged");
  }
});

describe("the writer", () => {
  it("joins row groups into a file that parquet-wasm reads too, and that can be read in partitions", async () => {
    const given = vectors(1300, 4096);
    const path = scratch("groups.parquet");
    await writeFile(path, given);

    const table = arrow.tableFromIPC(wasm.readParquet(readFileSync(path)).intoIPCStream());
    expect(sameBytes(table.batches.flatMap(readRows), given)).toBe(true);
    expect((await fileSource({ path, partitions: 2 }).plan()).splits).toHaveLength(2);
    expect(sameBytes(await rowsOf(path, { partitions: 2 }), given)).toBe(true);
  });

  it("adds checksums, so that one changed bit of a vector is noticed", async () => {
    const path = scratch("flipped.parquet");
    await writeFile(path, vectors(50, 100));
    const bytes = readFileSync(path);
    bytes[10_000] = (bytes[10_000] as number) ^ 1;
    writeFileSync(path, bytes);

    await expect(rowsOf(path)).rejects.toThrow(/flipped.parquet: .*a page fails its checksum/);
    expect(await rowsOf(path, {}, { columns: ["id"] })).toHaveLength(50);
  });

  it("places a row group beyond 4 GiB, where the reader finds it", async () => {
    const given = vectors(5, 3);
    const path = scratch("sparse.parquet");
    await writeFile(path, given);

    const small = readFileSync(path);
    const footer = ThriftStruct.read(
      new ByteCursor(small.subarray(-8 - small.readUInt32LE(small.length - 8))),
    );
    const position = 5 * 2 ** 30;
    const { pieces, description } = moveRowGroup(
      small,
      footer.structs(FILE.rowGroups)[0] as ThriftStruct,
      position,
    );
    const moved = footer.setStructs(FILE.rowGroups, [description]).encode();
    const tail = Buffer.concat([
      ...pieces,
      moved,
      Buffer.from(Uint32Array.of(moved.length).buffer),
      Buffer.from("PAR1"),
    ]);

    const file = openSync(path, "r+");
    writeSync(file, tail, 0, tail.length, position);
    closeSync(file);
    expect(await rowsOf(path)).toEqual(given);
  });
});
