import { damaged } from "./byte-cursor.ts";
import type { Page } from "./page-reader.ts";
import type { Leaf } from "./schema-tree.ts";
import { GrowingBytes, ValueBuffer } from "./value-buffer.ts";

/** Whole rows of one leaf column. A slot is a value, or a null or an empty list somewhere above it. */
export interface LeafRows {
  slots: number;
  /** A level for each slot; empty outside lists. */
  repetitions: Buffer;
  /** A level for each slot; undefined when every slot holds a value. */
  definitions: Buffer | undefined;
  values: ValueBuffer;
}

/** Levels are decoded this many at a time, since one page may hold millions. */
const WINDOW = 16_384;

/** Cuts the pages of a column chunk into rows, wherever the pages end. */
export class LeafReader {
  private page: Page | undefined;
  private undecoded = 0;
  private repetitions: Buffer = Buffer.alloc(0);
  private definitions: Buffer = Buffer.alloc(0);
  private allDefined = true;
  private at = 0;
  private end = 0;
  private slotsPerRow = 1;
  private bytesPerRow = 0;

  constructor(
    private readonly leaf: Leaf,
    private readonly pages: AsyncIterator<Page>,
  ) {}

  async take(rows: number): Promise<LeafRows> {
    const { leaf } = this;
    const values = new ValueBuffer(leaf.width, Math.ceil(this.bytesPerRow * rows));
    const repetitions = new GrowingBytes(leaf.repetition > 0 ? Math.ceil(this.slotsPerRow * rows) : 0);
    let definitions: GrowingBytes | undefined;
    let slots = 0;
    let wanted = rows;

    while (this.at < this.end || (await this.advance())) {
      const start = this.at;
      if (slots === 0 && leaf.repetition > 0 && this.repetitions[start] !== 0)
        throw damaged("a row has no start");
      wanted -= this.passRows(wanted);

      if (!this.allDefined && !definitions) {
        definitions = new GrowingBytes(0);
        definitions.append(Buffer.alloc(slots, leaf.definition));
      }
      definitions?.append(this.definitions.subarray(start, this.at));
      if (leaf.repetition > 0) repetitions.append(this.repetitions.subarray(start, this.at));

      this.page?.values(values, this.countValues(start));
      slots += this.at - start;
      if (this.at < this.end) break;
    }
    if (wanted > 0) throw damaged("a column has too few rows");

    this.slotsPerRow = slots / rows;
    this.bytesPerRow = values.length / rows;
    return { slots, repetitions: repetitions.view(), definitions: definitions?.view(), values };
  }

  /** Call it after the last row of the group. */
  finish(): void {
    if (this.at < this.end) throw damaged("a column has too many rows");
  }

  /** Moves past the starts of up to `rows` rows and on to the next start, or to the end of the window. */
  private passRows(rows: number): number {
    if (this.leaf.repetition === 0) {
      const passed = Math.min(rows, this.end - this.at);
      this.at += passed;
      return passed;
    }

    let passed = 0;
    let next = this.repetitions.indexOf(0, this.at);
    for (; next >= 0 && passed < rows; passed++) next = this.repetitions.indexOf(0, next + 1);
    this.at = next < 0 ? this.end : next;
    return passed;
  }

  private countValues(start: number): number {
    if (this.allDefined) return this.at - start;

    let count = 0;
    for (let at = start; at < this.at; at++) if (this.definitions[at] === this.leaf.definition) count++;
    return count;
  }

  /** Decodes the next window of levels; false at the end of the chunk. */
  private async advance(): Promise<boolean> {
    while (this.undecoded === 0) {
      const next = await this.pages.next();
      if (next.done) return false;
      this.page = next.value;
      this.undecoded = next.value.slots;
    }

    this.at = 0;
    this.end = Math.min(this.undecoded, WINDOW);
    this.undecoded -= this.end;
    if (this.definitions.length !== this.end) {
      this.repetitions = Buffer.allocUnsafe(this.end);
      this.definitions = Buffer.allocUnsafe(this.end);
    }

    this.page?.repetitions?.read(this.repetitions);
    this.allDefined = (this.page?.definitions?.read(this.definitions) ?? 0) === this.leaf.definition;
    return true;
  }
}
