import { optionError } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import type { Scanner } from "../text/cut-records.ts";
import { keyText } from "./outline.ts";

const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/**
 * Cuts JSON that is not one row a line: lists of rows, objects one after another, or a list under `path`. It only
 * follows strings and brackets. A record is either one row or the text that lies between rows. If the rows are
 * `keyed`, they are the members of the object at `path`, and a record holds a key and its value.
 */
export class DocumentScanner implements Scanner {
  readonly hint = "; if it is an object around a list of rows, name the list with the option json_path";
  /** The record that has just ended is a row. */
  isRow = false;

  private depth = 0;
  private inString = false;
  private escaped = false;
  /** The depth of the rows, while inside their list. */
  private listDepth: number | undefined;
  private inRow = false;
  private found = false;
  /** The key of each object around the scanner, outside rows. */
  private readonly keys: (string | undefined)[] = [];
  private lastString: number[] = [];

  constructor(
    private readonly path: readonly string[],
    private readonly keyed = false,
  ) {}

  scan(chunk: Buffer, from: number): number {
    return this.inRow ? this.scanRow(chunk, from) : this.scanBetween(chunk, from);
  }

  /** Call it at the end of the input. */
  finish(): void {
    if (this.depth > 0 || this.inString)
      throw corrupt("the JSON is cut short: it ends inside a list or an object");
    if (this.found || (this.path.length === 0 && !this.keyed)) return;

    const place = this.path.length > 0 ? ` at json_path "${this.path.join(".")}"` : "";
    if (this.keyed) throw optionError(`json_layout=keyed needs an object, and it has none${place}`);
    throw optionError(`it has no list${place}; if that is an object, set json_layout to keyed or columns`);
  }

  private endsString(byte: number): boolean {
    if (this.escaped) this.escaped = false;
    else if (byte === BACKSLASH) this.escaped = true;
    else if (byte === QUOTE) this.inString = false;
    return !this.inString;
  }

  private endsScalar(byte: number): boolean {
    return byte === COMMA || (this.keyed ? byte === CLOSE_OBJECT : byte === CLOSE_LIST || byte === 0x0a);
  }

  private scanRow(chunk: Buffer, from: number): number {
    const floor = this.listDepth ?? 0;
    this.isRow = true;

    for (let at = from; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      let end = -1;

      if (this.inString) this.endsString(byte);
      else if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_LIST) this.depth++;
      else if (this.depth === floor && this.endsScalar(byte)) end = at;
      else if ((byte === CLOSE_OBJECT || byte === CLOSE_LIST) && this.depth > floor && --this.depth === floor)
        end = at + 1;

      if (end >= 0) {
        this.inRow = false;
        return end;
      }
    }
    return -1;
  }

  private scanBetween(chunk: Buffer, from: number): number {
    this.isRow = false;

    for (let at = from; at < chunk.length; at++) {
      const byte = chunk[at] as number;

      if (this.inString) {
        if (!this.endsString(byte) && this.lastString.length < 1024) this.lastString.push(byte);
      } else if (byte <= 0x20 || byte === COMMA) {
        // Separators carry nothing.
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        if (this.depth === 0) throw corrupt("the JSON closes a bracket that is not open");
        this.depth--;
        this.listDepth = undefined;
      } else if (
        this.listDepth !== undefined ||
        (this.path.length === 0 && !this.keyed && byte !== OPEN_LIST)
      ) {
        this.inRow = true;
        return at;
      } else {
        this.passWrapper(byte);
      }
    }
    return chunk.length;
  }

  private passWrapper(byte: number): void {
    if (byte === QUOTE) {
      this.inString = true;
      this.lastString = [];
    } else if (byte === COLON) {
      this.keys[this.depth - 1] = keyText(Buffer.from([QUOTE, ...this.lastString, QUOTE]));
    } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
      const atPath =
        this.depth === this.path.length && this.path.every((key, level) => key === this.keys[level]);
      this.keys[this.depth++] = undefined;
      if (byte === (this.keyed ? OPEN_OBJECT : OPEN_LIST) && atPath)
        [this.listDepth, this.found] = [this.depth, true];
    }
  }
}
