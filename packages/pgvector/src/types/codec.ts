import type { ByteWriter, Cell, NoticeHandler, Value } from "@vecferry/core/connector";
import type { Field } from "apache-arrow";

/** Translates the values of one PostgreSQL type. No method sees null, and each may throw a value error. */
export interface Codec<Checked = unknown> {
  /** The Arrow field that holds the type's values. Its name means nothing. */
  field: Field;
  /** Reads the binary form as a cell of `field`. The bytes are only valid during the call. */
  read(bytes: Buffer, start: number, end: number): Cell;
  /** Tells that the cells read so far have become a batch. */
  endBatch?(): void;
  /** Checks that the type holds a value, and reports any change that it makes to it. */
  parse(value: unknown, onNotice?: NoticeHandler): Checked;
  /** Appends the binary form. */
  write(checked: Checked, out: ByteWriter): void;
  /** The value that a read of the stored value gives. */
  format(checked: Checked): Value;
}

/** Ends the message for a stored value that no Arrow type holds. */
export const READ_AS_TEXT = "name the column in text_columns to read it as text";

export function writeInt16(out: ByteWriter, value: number): void {
  out.reserve(2);
  out.at = out.bytes.writeUInt16BE(value & 0xffff, out.at);
}

export function writeInt32(out: ByteWriter, value: number): void {
  out.reserve(4);
  out.at = out.bytes.writeInt32BE(value, out.at);
}

export function writeInt64(out: ByteWriter, value: bigint): void {
  out.reserve(8);
  out.at = out.bytes.writeBigInt64BE(value, out.at);
}

/** Appends a field of a row or an element of an array: its length, or -1 for null, and then its bytes. */
export function writeWithLength(codec: Codec, checked: unknown, out: ByteWriter): void {
  writeInt32(out, -1);
  if (checked === null) return;

  const start = out.at;
  codec.write(checked, out);
  out.bytes.writeInt32BE(out.at - start, start - 4);
}

export function copyBytes(bytes: Buffer, start: number, end: number): Buffer {
  const copy = Buffer.allocUnsafe(end - start);
  bytes.copy(copy, 0, start, end);
  return copy;
}
