// Arrow cannot say that one row lacks a value which another has, and RowBinaryWithDefaults can. Only inserts that
// need this are written here, because Arrow is much quicker.
import { ByteWriter, sliceReader, startReader, storedReader } from "@vecferry/core";
import { type Data, DataType } from "apache-arrow";
import { decimalBytes } from "../types/binary-json.ts";
import type { Column } from "../types/column.ts";
import { parseType } from "../types/parse-type.ts";

type SlotWriter = (index: number) => void;

/** The body of an insert. `defaults` has, for some columns, a 1 for each row that gets the column's DEFAULT. */
export function rowBinaryWithDefaults(
  columns: readonly Column[],
  values: readonly Data[],
  defaults: readonly (Uint8Array | undefined)[],
  rows: number,
): Uint8Array {
  const output = new ByteWriter();
  const writers = columns.map((column, at) => slotWriter(column, values[at] as Data, output));

  for (let row = 0; row < rows; row++) {
    for (const [at, write] of writers.entries()) {
      const flag = defaults[at]?.[row] ?? 0;
      writeByte(output, flag);
      if (flag === 0) write(row);
    }
  }
  return output.finish();
}

function writeByte(output: ByteWriter, byte: number): void {
  output.reserve(1);
  output.bytes[output.at++] = byte;
}

function writeLength(output: ByteWriter, length: number): void {
  let rest = length;
  for (; rest >= 128; rest >>>= 7) writeByte(output, (rest & 127) | 128);
  writeByte(output, rest);
}

function slotWriter(column: Column, data: Data, output: ByteWriter): SlotWriter {
  const write = column.scalar
    ? scalarWriter(column.scalar.sql, data, output)
    : nestedWriter(column, data, output);
  if (!column.nullable) return write;

  return (index) => {
    const isValid = data.getValid(index);
    writeByte(output, Number(!isValid));
    if (isValid) write(index);
  };
}

function nestedWriter({ children }: Column, data: Data, output: ByteWriter): SlotWriter {
  const writers = children.map((child, at) => slotWriter(child, data.children[at] as Data, output));
  if (DataType.isStruct(data.type)) {
    return (index) => {
      for (const write of writers) write(index);
    };
  }

  const [startOf, writeItem] = [startReader(data), writers[0] as SlotWriter];
  const items = data.children[0] as Data;
  const isPacked = /^Float(32|64)$/.test(children[0]?.sql ?? "") && items.length > 0;
  const bytes = isPacked ? bytesOf(items) : undefined;
  const width = isPacked ? items.values.BYTES_PER_ELEMENT : 0;

  return (index) => {
    const [start, end] = [startOf(index), startOf(index + 1)];
    writeLength(output, end - start);
    if (bytes) output.append(bytes.subarray(start * width, end * width));
    else for (let item = start; item < end; item++) writeItem(item);
  };
}

function bytesOf({ values }: Data): Uint8Array {
  return values ? new Uint8Array(values.buffer, values.byteOffset, values.byteLength) : new Uint8Array(0);
}

function scalarWriter(sql: string, data: Data, output: ByteWriter): SlotWriter {
  const { name, args } = parseType(sql);
  const number = Number(args[0]);
  const readBytes = data.valueOffsets && (sliceReader(data, true) as (index: number) => Uint8Array);

  if (name === "Bool") {
    const read = storedReader(data);
    return (index) => writeByte(output, Number(read(index)));
  }
  if (name === "UUID") {
    const read = sliceReader(data);
    return (index) => output.append(Buffer.from(String(read(index)).replaceAll("-", ""), "hex").swap64());
  }
  if (name === "DateTime64") {
    const step = 10n ** BigInt(Math.ceil(number / 3) * 3 - number);
    return (index) => {
      output.reserve(8);
      output.at = output.bytes.writeBigInt64LE(data.values[index] / step, output.at);
    };
  }
  if (readBytes && name === "FixedString")
    return (index) => output.append(Buffer.concat([readBytes(index)], number));
  if (readBytes) {
    return (index) => {
      const bytes = readBytes(index);
      writeLength(output, bytes.length);
      output.append(bytes);
    };
  }

  // Every other type is Arrow's own little-endian bytes, or a part of them.
  const bytes = bytesOf(data);
  const stride = data.stride * (data.values?.BYTES_PER_ELEMENT ?? 0);
  const narrowed: Record<string, [start: number, end: number]> = {
    Date: [0, 2],
    BFloat16: [2, 4],
    Decimal: [0, decimalBytes(number)],
  };
  const [start, end] = narrowed[name] ?? [0, stride];
  return (index) => output.append(bytes.subarray(index * stride + start, index * stride + end));
}
