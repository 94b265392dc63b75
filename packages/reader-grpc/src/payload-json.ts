// Hand-written for speed: going through objects and strings takes four times as long, the more so because Qdrant
// sends the keys of each payload in another order.
import { float, LIMITS, stringifyJson } from "@vecferry/core";
import { ByteWriter } from "@vecferry/core/qdrant";
import type { ProtoReader } from "./proto-reader.ts";
import { fixed64, nested, varint } from "./wire-tags.ts";

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Rewrites the payloads of one page from protobuf to JSON in UTF-8, each value as `stringifyJson` has it. */
export class PayloadJson {
  private readonly out = new ByteWriter();
  private start = 0;

  constructor(private readonly reader: ProtoReader) {
    this.out.reserve(reader.bytes.length >> 5);
  }

  /** Takes one entry of the current point's payload. */
  add(): void {
    this.put(this.out.at === this.start ? "{" : ",");
    this.entry(0);
  }

  /** Ends the current point's payload. */
  finish(): Uint8Array {
    const { out, start } = this;
    if (out.at === start) this.put("{");
    this.put("}");
    this.start = out.at;
    return out.finish(start);
  }

  private put(sign: string): void {
    const { out } = this;
    out.reserve(1);
    out.bytes[out.at++] = sign.charCodeAt(0);
  }

  private entry(depth: number): void {
    const { reader, out } = this;
    const end = reader.end();
    let key = -1;
    let value = -1;

    // Protobuf allows the value before the key, and leaves out either when it is empty.
    while (reader.more(end)) {
      const tag = reader.varint();
      if (tag === nested(1)) key = reader.at;
      else if (tag === nested(2)) value = reader.at;
      reader.skip(tag);
    }

    reader.at = key;
    if (key < 0) out.text('""');
    else this.string();
    this.put(":");

    reader.at = value;
    if (value < 0) out.text("null");
    else this.value(depth + 1);
    reader.at = end;
  }

  private value(depth: number): void {
    if (depth > LIMITS.depth) throw new Error("a payload is nested deeper than Qdrant allows");
    const { reader, out } = this;
    const start = out.at;

    for (const end = reader.end(); reader.more(end); ) {
      // Of several kinds, the last counts.
      out.at = start;
      const tag = reader.varint();
      if (tag === nested(4)) this.string();
      else if (tag === varint(3)) out.text(String(reader.integer64(true)));
      else if (tag === fixed64(2)) out.text(stringifyJson(float(reader.double())));
      else if (tag === varint(5)) out.text(reader.varint() === 0 ? "false" : "true");
      else if (tag === nested(6) || tag === nested(7)) this.members(tag === nested(7), depth);
      else if (tag === varint(1)) reader.skip(tag);
      else throw new Error("a payload value is of an unknown kind");
    }
    if (out.at === start) out.text("null");
  }

  private members(isList: boolean, depth: number): void {
    const { reader, out } = this;
    this.put(isList ? "[" : "{");
    const start = out.at;

    for (const end = reader.end(); reader.more(end); ) {
      const tag = reader.varint();
      if (tag !== nested(1)) {
        reader.skip(tag);
        continue;
      }

      if (out.at > start) this.put(",");
      if (isList) this.value(depth + 1);
      else this.entry(depth);
    }
    this.put(isList ? "]" : "}");
  }

  private string(): void {
    const { reader, out } = this;
    const start = reader.at;
    const end = reader.end();
    out.reserve(end - reader.at + 2);

    const from = reader.bytes;
    const to = out.bytes;
    let filled = out.at;
    to[filled++] = QUOTE;

    for (let at = reader.at; at < end; at++) {
      const byte = from[at] as number;
      if (byte < 0x20 || byte > 0x7f || byte === QUOTE || byte === BACKSLASH) {
        reader.at = start;
        out.text(JSON.stringify(reader.string()));
        return;
      }
      to[filled++] = byte;
    }

    to[filled++] = QUOTE;
    out.at = filled;
    reader.at = end;
  }
}
