// Finds the structure of a JSON value without building it, since a table in one object may be of any size.

/** What is known of one value. Objects are outlined a few levels deep, and lists only by their items. */
export interface Outline {
  kind: ValueKind;
  /** The byte at which it starts. */
  start: number;
  /** The items of a list, or the members of an object. */
  size: number;
  /** The kinds of those items or members. */
  holds: Set<ValueKind>;
  /** The first members of an object. */
  members: Map<string, Outline>;
  /** The first item of a list. */
  first?: Outline;
}

export type ValueKind = "object" | "list" | "text" | "number" | "null" | "other";

const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
const MAX_DEPTH = 8;
const MAX_OUTLINES = 20_000;
const MAX_MEMBERS = 10_001;
const MAX_KEY_BYTES = 4096;

function kindOf(byte: number): ValueKind {
  if (byte === 0x7b) return "object";
  if (byte === 0x5b) return "list";
  if (byte === QUOTE) return "text";
  if (byte === 0x2d || (byte >= 0x30 && byte <= 0x39)) return "number";
  return byte === 0x6e ? "null" : "other";
}

/** Takes the bytes of a file in order, until the first value has ended and it is known whether another follows. */
export class OutlineScanner {
  root: Outline | undefined;
  /** The first value has ended. */
  ended = false;
  /** Something follows it. */
  isFollowed = false;

  /** The lists and objects around the scanner that have an outline. */
  private readonly open: Outline[] = [];
  /** How many further ones, inside the last of those, have none. */
  private hidden = 0;
  private outlines = 0;
  private expects: "value" | "key" | "separator" = "value";
  private inString = false;
  private escaped = false;
  private key: number[] | undefined;
  private lastKey = "";

  constructor(private position: number) {}

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length && !this.isFollowed; at++) {
      const byte = chunk[at] as number;

      if (this.inString) this.passString(byte);
      else if (byte <= 0x20) continue;
      else if (this.ended) this.isFollowed = true;
      else if (this.hidden > 0) this.passHidden(byte);
      else this.passToken(byte, this.position + at);
    }
    this.position += chunk.length;
  }

  private passString(byte: number): void {
    if (this.escaped) this.escaped = false;
    else if (byte === BACKSLASH) this.escaped = true;
    else if (byte === QUOTE) this.inString = false;

    if (!this.key) return;
    if (this.key.length < MAX_KEY_BYTES) this.key.push(byte);
    if (this.inString) return;
    this.lastKey = keyText(Buffer.from(this.key));
    this.key = undefined;
  }

  private passHidden(byte: number): void {
    if (byte === QUOTE) this.inString = true;
    else if (byte === 0x7b || byte === 0x5b) this.hidden++;
    else if (byte === 0x7d || byte === 0x5d) this.hidden--;
  }

  private passToken(byte: number, position: number): void {
    if (byte === COMMA) this.expects = this.open.at(-1)?.kind === "object" ? "key" : "value";
    else if (byte === COLON) this.expects = "value";
    else if (byte === 0x7d || byte === 0x5d) {
      this.open.pop();
      this.expects = "separator";
      this.ended = this.open.length === 0;
    } else if (this.expects === "value") this.startValue(kindOf(byte), position);
    else if (byte === QUOTE) [this.inString, this.key] = [true, [QUOTE]];
  }

  private startValue(kind: ValueKind, start: number): void {
    const parent = this.open.at(-1);
    const index = parent ? parent.size++ : 0;
    parent?.holds.add(kind);
    this.expects = "separator";
    this.inString = kind === "text";

    const hasRoom = parent?.kind === "list" ? index === 0 : index < MAX_MEMBERS;
    const isNested = kind === "object" || kind === "list";
    const isWanted = this.open.length <= 1 || (this.open.length < MAX_DEPTH && this.outlines < MAX_OUTLINES);
    if (!hasRoom || !isWanted) {
      if (isNested) this.hidden = 1;
      return;
    }

    const outline: Outline = { kind, start, size: 0, holds: new Set(), members: new Map() };
    this.outlines++;
    if (!parent) this.root = outline;
    else if (parent.kind === "list") parent.first = outline;
    else parent.members.set(this.lastKey, outline);

    if (!isNested) return;
    this.open.push(outline);
    this.expects = kind === "object" ? "key" : "value";
  }
}

/** The text of a key from its bytes, which include its quotes. */
export function keyText(quoted: Buffer): string {
  try {
    return JSON.parse(quoted.toString());
  } catch {
    return quoted.toString("utf8", 1, quoted.length - 1);
  }
}
