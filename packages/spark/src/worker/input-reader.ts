const NEWLINE = 10;

/** Reads the lines of a stream, and the runs of bytes between them. */
export class InputReader {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private pending: Uint8Array = new Uint8Array();

  constructor(input: AsyncIterable<Uint8Array>) {
    this.chunks = input[Symbol.asyncIterator]();
  }

  /** Resolves with undefined if the stream ends before the line does. */
  async line(): Promise<string | undefined> {
    const pieces: Uint8Array[] = [];

    while (await this.fill()) {
      const end = this.pending.indexOf(NEWLINE);
      pieces.push(this.take(end < 0 ? this.pending.length : end + 1));
      if (end >= 0) return Buffer.concat(pieces).toString();
    }
    return undefined;
  }

  /** Yields the next `length` bytes in pieces, or fewer if the stream ends. */
  async *bytes(length: number): AsyncGenerator<Uint8Array> {
    for (let left = length; left > 0 && (await this.fill()); ) {
      const piece = this.take(left);
      left -= piece.length;
      yield piece;
    }
  }

  private take(most: number): Uint8Array {
    const piece = this.pending.subarray(0, most);
    this.pending = this.pending.subarray(piece.length);
    return piece;
  }

  private async fill(): Promise<boolean> {
    while (this.pending.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return false;
      this.pending = next.value;
    }
    return true;
  }
}
