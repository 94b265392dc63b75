import * as arrow from "apache-arrow";
import fc from "fast-check";
import lz4 from "lz4js";
import { describe, expect, it } from "vitest";
import { buildBatch, inferSchema, readIpc, readRows, writeIpc } from "../src/index.ts";
import { decodeLz4 } from "../src/ipc/lz4-frame.ts";

const rows = Array.from({ length: 40 }, (_, id) => ({
  id,
  text: id % 3 ? `row ${id} `.repeat(9) : null,
  flags: [id % 2 === 0, true],
  point: { vector: new Float32Array(8).fill(id) },
}));
const schema = inferSchema(rows).assign(new arrow.Schema([], new Map([["note", "kept"]])));
const batches = [buildBatch(schema, rows.slice(0, 25)), buildBatch(schema, rows.slice(25))];

async function encode(given: arrow.RecordBatch[], ownSchema = schema): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of writeIpc(ownSchema, given)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

async function decode(input: Iterable<Uint8Array> | AsyncIterable<Uint8Array>) {
  const read = [];
  for await (const batch of await readIpc(input)) read.push(...readRows(batch));
  return read;
}

describe("Arrow IPC", () => {
  it("round-trips rows in chunks of any size, and apache-arrow reads the same bytes", async () => {
    const bytes = await encode(batches);

    expect(await decode(Array.from(bytes, (byte) => Uint8Array.of(byte)))).toEqual(rows);
    expect(arrow.tableFromIPC(bytes).batches.flatMap(readRows)).toEqual(rows);
  });

  it("gives the schema of a stream without batches", async () => {
    const bytes = await encode([]);

    expect((await readIpc([bytes])).schema.metadata.get("note")).toBe("kept");
    expect(await decode([bytes])).toEqual([]);
  });

  it("writes a sliced batch", async () => {
    expect(await decode([await encode([buildBatch(schema, rows).slice(3, 14)])])).toEqual(rows.slice(3, 14));
  });

  it("reads dictionaries", async () => {
    const table = arrow.tableFromArrays({ tag: ["a", "b", "a"] });

    expect(await decode([arrow.tableToIPC(table)])).toEqual([{ tag: "a" }, { tag: "b" }, { tag: "a" }]);
  });

  it("refuses a stream that is cut anywhere", async () => {
    const bytes = await encode(batches);

    for (let length = 0; length < bytes.length; length += 4) {
      await expect(decode([bytes.subarray(0, length)])).rejects.toMatchObject({ code: "corrupt_input" });
    }
  });

  it("throws the input's own error, even after the end marker", async () => {
    async function* failing() {
      yield await encode(batches);
      throw new Error("reset");
    }
    await expect(decode(failing())).rejects.toThrow(/^reset$/);
  });

  it("refuses joined streams and other kinds of file", async () => {
    const bytes = await encode(batches);

    await expect(decode([bytes, bytes])).rejects.toThrow("goes on after its end marker");
    await expect(decode([Buffer.from("id,name\n1,a\n")])).rejects.toThrow("is it an Arrow IPC stream?");
  });

  it("frees the input when the consumer stops early", async () => {
    let freed = false;
    async function* input() {
      try {
        yield await encode(batches);
      } finally {
        freed = true;
      }
    }

    for await (const _ of await readIpc(input())) break;
    expect(freed).toBe(true);
  });

  it("reads LZ4 batches, and refuses one that declares too much before allocating it", async () => {
    arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, { encode: (data) => lz4.compress(data) });
    const table = arrow.tableFromArrays({ n: new Int32Array(1000).fill(7) });
    const options = { compressionType: arrow.CompressionType.LZ4_FRAME };
    const bytes = Buffer.from(arrow.RecordBatchStreamWriter.writeAll(table, options).toUint8Array(true));
    const declared = bytes.indexOf(Buffer.from("04224d18", "hex")) - 8;

    bytes.writeBigInt64LE(4000n, declared);
    expect(await decode([bytes])).toEqual(Array(1000).fill({ n: 7 }));

    bytes.writeBigInt64LE(2n ** 40n, declared);
    await expect(decode([bytes])).rejects.toMatchObject({ code: "limit_exceeded" });
  });
});

describe("the LZ4 decoder", () => {
  const repetitive = fc
    .array(fc.tuple(fc.uint8Array({ maxLength: 300, size: "max" }), fc.integer({ min: 1, max: 300 })))
    .map((runs) => Buffer.concat(runs.flatMap(([bytes, times]) => Array(times).fill(bytes))));

  it("undoes lz4js, and refuses a cut frame or a wrong length", () => {
    const property = fc.property(repetitive, fc.nat(), (plain, cut) => {
      const frame = lz4.compress(plain);
      const output = Buffer.alloc(plain.length);
      decodeLz4(frame, output);

      expect(output.equals(plain)).toBe(true);
      expect(() => decodeLz4(frame.subarray(0, 1 + (cut % (frame.length - 1))), output)).toThrow();
      expect(() => decodeLz4(frame, new Uint8Array(plain.length + 1))).toThrow();
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("refuses a match that starts before the output does", () => {
    const frame = Buffer.from("04224d18604082" + "04000000" + "10610200" + "00000000", "hex");

    expect(() => decodeLz4(frame, new Uint8Array(5))).toThrow("damaged");
  });
});
