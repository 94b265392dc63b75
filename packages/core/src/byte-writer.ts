/** Gathers bytes in a buffer that is used again: an allocation for each row costs more than encoding it. */
export class ByteWriter {
  bytes = Buffer.alloc(0);
  /** Where the next byte goes. */
  at = 0;

  begin(): void {
    this.at = 0;
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.at + count <= this.bytes.length) return;

    const larger = Buffer.allocUnsafeSlow(this.at * 2 + count + 1024);
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
  }

  append(piece: Uint8Array): void {
    this.reserve(piece.length);
    this.bytes.set(piece, this.at);
    this.at += piece.length;
  }

  /** Appends text as UTF-8. */
  text(text: string): void {
    this.reserve(text.length < 4096 ? text.length * 3 : Buffer.byteLength(text));
    const { bytes, at } = this;

    // For short ASCII, a loop is quicker than a call into the runtime.
    let index = 0;
    if (text.length < 48) {
      for (let code = 0; index < text.length; index++) {
        code = text.charCodeAt(index);
        if (code > 0x7f) break;
        bytes[at + index] = code;
      }
    }
    this.at += index === text.length ? index : bytes.write(text, at);
  }

  /** What was written since `begin`, from `start` on. It is valid until the next `begin`. */
  finish(start = 0): Uint8Array {
    return new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + start, this.at - start);
  }
}
