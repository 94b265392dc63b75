import { isAscii, isUtf8 } from "node:buffer";
import { valueError } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import type { ReadContext } from "../format.ts";
import { HEAD_BYTES, type InputFile } from "../input/input-file.ts";
import { notices } from "../notices.ts";

/** A text input whose bytes can be searched for ASCII punctuation, whatever its encoding was. */
export interface TextFile {
  name: string;
  /** The first bytes, without a byte-order mark. */
  head: Buffer;
  /** `head` is all there is. */
  short: boolean;
  /** The byte that ends a line: CR only in a file that has no LF outside quotes. */
  newline: number;
  /** Present if `chunks` can start at any byte. */
  size: number | undefined;
  /** True while `chunks` would read straight from a pipe. */
  isLive(): boolean;
  /** Where the text starts, after a byte-order mark. */
  start: number;
  chunks(start: number): AsyncIterable<Buffer>;
  /** The text of a row's bytes, or a value error if their encoding is unclear. */
  decode(bytes: Buffer): string;
  /** The text of a bad row, with U+FFFD for bytes that cannot be decoded. */
  salvage(bytes: Buffer): string;
}

const MARKS: readonly [string, string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

export async function openText(file: InputFile, { settings, notify }: ReadContext): Promise<TextFile> {
  const raw = await file.head();
  const short = raw.length < HEAD_BYTES;
  const [mark = "", marked] = MARKS.find(([bytes]) => raw.toString("hex", 0, 4).startsWith(bytes)) ?? [];
  const encoding = marked ?? settings.encoding ?? wideEncoding(raw);
  const start = mark.length / 2;
  const native = encoding === undefined || encoding === "utf-8";

  const isGuessedWide = !native && marked === undefined && settings.encoding === undefined;
  if (isGuessedWide && !decodesAs(encoding, raw)) throw corrupt(NOT_TEXT);

  const head = native ? raw.subarray(start) : transcoder(encoding)(raw.subarray(start));
  const sample = short ? head : head.subarray(0, Math.max(head.lastIndexOf(0x0a), head.lastIndexOf(0x20), 0));
  const surelyUtf8 = encoding !== undefined || (!isAscii(sample) && mostlyUtf8(sample));

  if (!surelyUtf8 && !isAscii(sample) && !looksWestern(sample))
    throw corrupt(sample.includes(0) ? NOT_TEXT : UNKNOWN_ENCODING);

  const decode = (bytes: Buffer) => {
    if (isUtf8(bytes)) return bytes.toString();
    if (surelyUtf8)
      throw valueError(
        "the row is not valid UTF-8, though the rest of the file is; retype its odd character",
      );
    if (!looksWestern(bytes)) throw valueError(UNKNOWN_ENCODING);

    notify(
      notices.encoding_guessed(
        `${file.name} is not UTF-8 and is read as windows-1252. If accents look wrong, set the option encoding.`,
      ),
    );
    return transcoder("windows-1252")(bytes).toString();
  };

  return {
    name: file.name,
    decode,
    salvage: (bytes) => (surelyUtf8 || !looksWestern(bytes) ? bytes.toString() : decode(bytes)),
    head,
    short,
    start,
    newline: endsLinesWithCr(head) ? 0x0d : 0x0a,
    isLive: () => file.isLive === true,
    size: native ? await file.seekableSize() : undefined,

    async *chunks(from) {
      if (native && from > start) return yield* file.chunks(from);

      const transcode = native ? undefined : transcoder(encoding);
      let unread = start;
      for await (const chunk of file.chunks()) {
        yield transcode?.(chunk.subarray(unread)) ?? chunk.subarray(unread);
        unread = 0;
      }
      if (transcode) yield transcode();
    },
  };
}

/** A file whose lines end in CR may still have LF inside a quoted cell, and one in LF may have CR there. */
function endsLinesWithCr(head: Buffer): boolean {
  if (!head.includes(0x0d)) return false;
  if (!head.includes(0x0a)) return true;

  const outsideQuotes = head.toString("latin1").replace(/"[^"]*("|$)/g, "");
  return (
    /^[^"\r\n]*\r/.test(outsideQuotes) &&
    !outsideQuotes.trimEnd().includes("\n") &&
    /\r[^\r\n]/.test(outsideQuotes)
  );
}

const NOT_TEXT = "it is not text, nor any format that vecferry reads";

const UNKNOWN_ENCODING =
  "the text is not UTF-8; name its code page with the option encoding (such as windows-1250, windows-1251 or shift_jis)";

/** Without a mark, UTF-16 shows in the zero beside each ASCII character. */
function wideEncoding(head: Buffer): string | undefined {
  const zeros = [0, 0];
  const sample = head.subarray(0, 512);
  for (const [at, byte] of sample.entries()) if (byte === 0) zeros[at % 2] = (zeros[at % 2] as number) + 1;

  const [even, odd] = zeros as [number, number];
  if (Math.max(even, odd) <= sample.length / 8) return undefined;
  if (Math.min(even, odd) > sample.length / 8) return head[0] === 0 ? "utf-32be" : "utf-32le";
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Binary data has zeros too. */
function decodesAs(encoding: string, bytes: Buffer): boolean {
  try {
    transcoder(encoding)(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Text in a code page is hardly ever valid UTF-8 by chance. */
function mostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;

  const text = bytes.toString();
  const broken = text.split("\ufffd").length - 1;
  return (text.match(/[\x80-\ufffc]/g)?.length ?? 0) >= broken;
}

/** Western text has accents among plain letters. Other code pages show as runs of them, or as signs in words. */
function looksWestern(bytes: Buffer): boolean {
  const foreign =
    /[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}|[\x80-\xff]{5}|[a-z][\xa3\xa5\xaf\xb3\xb9\xbe\xbf][a-z]/i;
  return !foreign.test(bytes.toString("latin1"));
}

/** Converts one chunk after another to UTF-8. A last call without a chunk checks that nothing is left over. */
function transcoder(encoding: string): (chunk?: Buffer) => Buffer {
  // Decoding as a stream also avoids a shortcut in some Node versions that takes windows-1252 for Latin-1.
  const decoder = encoding.startsWith("utf-32")
    ? utf32Decoder(encoding === "utf-32le")
    : new TextDecoder(encoding, { fatal: true });

  return (chunk) => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw corrupt(`the text is not valid ${encoding}: it is cut short, damaged, or in another encoding`);
    }
  };
}

function utf32Decoder(littleEndian: boolean): { decode(chunk: Buffer | undefined, options: object): string } {
  let rest: Buffer = Buffer.alloc(0);

  return {
    decode(chunk: Buffer | undefined): string {
      if (!chunk && rest.length > 0) throw new RangeError("a character is cut");
      const bytes = Buffer.concat([rest, chunk ?? Buffer.alloc(0)]);
      rest = bytes.subarray(bytes.length - (bytes.length % 4));

      let text = "";
      for (let at = 0; at + 4 <= bytes.length; at += 4) {
        text += String.fromCodePoint(littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
      }
      return text;
    },
  };
}
