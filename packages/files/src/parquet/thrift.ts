// Thrift's compact protocol, as far as Parquet uses it. Fields stay encoded until they are asked for, so a large
// footer takes no more memory than its bytes, and fields that we do not know are written back as they came.
import { ByteCursor, damaged } from "./byte-cursor.ts";

const TYPE = {
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  struct: 12,
};
const MAX_DEPTH = 16;

export class ThriftStruct {
  private readonly fields = new Map<number, { type: number; bytes: Buffer }>();

  static read(cursor: ByteCursor, depth = 0): ThriftStruct {
    const struct = new ThriftStruct();

    for (let id = 0, header = cursor.byte(); header !== 0; header = cursor.byte()) {
      id = header >> 4 === 0 ? cursor.zigzag() : id + (header >> 4);
      const [type, start] = [header & 15, cursor.at];
      if (type > TYPE.false) skip(cursor, type, depth + 1);
      struct.fields.set(id, { type, bytes: cursor.bytes.subarray(start, cursor.at) });
    }
    return struct;
  }

  /** For a union: the id of the member that is set. */
  get member(): number | undefined {
    return this.fields.keys().next().value;
  }

  private cursor(id: number, first: number, last = first): ByteCursor | undefined {
    const field = this.fields.get(id);
    if (field && (field.type < first || field.type > last)) throw damaged("a field has the wrong type");
    return field && new ByteCursor(field.bytes);
  }

  boolean(id: number): boolean | undefined {
    return this.fields.has(id) ? this.fields.get(id)?.type === TYPE.true : undefined;
  }

  integer(id: number): number | undefined {
    const cursor = this.cursor(id, TYPE.byte, TYPE.i64);
    return this.fields.get(id)?.type === TYPE.byte ? cursor?.byte() : cursor?.zigzag();
  }

  /** A required integer that cannot be negative. */
  count(id: number): number {
    const value = this.integer(id) ?? -1;
    if (value < 0) throw damaged("a size is missing or negative");
    return value;
  }

  bytes(id: number): Buffer | undefined {
    const cursor = this.cursor(id, TYPE.binary);
    return cursor?.take(cursor.varint());
  }

  text(id: number): string | undefined {
    return this.bytes(id)?.toString();
  }

  struct(id: number): ThriftStruct | undefined {
    const cursor = this.cursor(id, TYPE.struct);
    return cursor && ThriftStruct.read(cursor);
  }

  requiredStruct(id: number): ThriftStruct {
    const struct = this.struct(id);
    if (!struct) throw damaged("a header is missing");
    return struct;
  }

  structs(id: number): ThriftStruct[] {
    const cursor = this.cursor(id, TYPE.list);
    const structs: ThriftStruct[] = [];
    for (let left = cursor ? listHeader(cursor).length : 0; cursor && left > 0; left--) {
      structs.push(ThriftStruct.read(cursor));
    }
    return structs;
  }

  setInt32(id: number, value: number): this {
    this.fields.set(id, { type: TYPE.i32, bytes: varint(value < 0 ? -2 * value - 1 : 2 * value) });
    return this;
  }

  /** For a value that is not negative. */
  setInt64(id: number, value: number): this {
    this.fields.set(id, { type: TYPE.i64, bytes: varint(value * 2) });
    return this;
  }

  setText(id: number, text: string): this {
    const bytes = Buffer.from(text);
    this.fields.set(id, { type: TYPE.binary, bytes: Buffer.concat([varint(bytes.length), bytes]) });
    return this;
  }

  setStruct(id: number, struct: ThriftStruct): this {
    this.fields.set(id, { type: TYPE.struct, bytes: struct.encode() });
    return this;
  }

  /** Sets a list from structs that are already encoded. */
  setStructs(id: number, structs: readonly Buffer[]): this {
    const header = [Buffer.of((Math.min(structs.length, 15) << 4) | TYPE.struct)];
    if (structs.length >= 15) header.push(Buffer.from(varint(structs.length)));
    this.fields.set(id, { type: TYPE.list, bytes: Buffer.concat([...header, ...structs]) });
    return this;
  }

  delete(id: number): void {
    this.fields.delete(id);
  }

  encode(): Buffer {
    const parts: Buffer[] = [];
    let previous = 0;

    for (const [id, { type, bytes }] of [...this.fields].sort(([left], [right]) => left - right)) {
      if (id - previous <= 15) parts.push(Buffer.of(((id - previous) << 4) | type), bytes);
      else parts.push(Buffer.of(type), varint(id * 2), bytes);
      previous = id;
    }
    return Buffer.concat([...parts, Buffer.of(0)]);
  }
}

function listHeader(cursor: ByteCursor): { type: number; length: number } {
  const header = cursor.byte();
  return { type: header & 15, length: header >> 4 === 15 ? cursor.varint() : header >> 4 };
}

function skip(cursor: ByteCursor, type: number, depth: number): void {
  if (depth > MAX_DEPTH) throw damaged("a header is nested too deeply");

  if (type <= TYPE.byte) cursor.byte();
  else if (type <= TYPE.i64) cursor.varint();
  else if (type === TYPE.double) cursor.take(8);
  else if (type === TYPE.binary) cursor.take(cursor.varint());
  else if (type === TYPE.struct) ThriftStruct.read(cursor, depth);
  else if (type === TYPE.list) {
    const list = listHeader(cursor);
    for (let left = list.length; left > 0; left--) skip(cursor, list.type, depth + 1);
  } else throw damaged("a field has an unknown type");
}

function varint(value: number): Buffer {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 128);
  return Buffer.of(...bytes, rest);
}
