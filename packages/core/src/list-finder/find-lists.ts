// Vectors are nearly all the bytes of a text file, and they are spelt alike in JSON and in CSV. So they are converted
// straight from a chunk's bytes, with no knowledge of the rows around them, which lets any thread take any chunk.
import { FloatScanner, isJsonNumber, MIN_LIST_BYTES } from "../values/float-text.ts";

const [SPACE, COMMA, OPEN_LIST, CLOSE_LIST] = [0x20, 0x2c, 0x5b, 0x5d];
const MAX_NUMBER_BYTES = 32;

/** The shortest fraction with its comma, as in `0.5,`. */
const MIN_ITEM_BYTES = 4;

/** The long lists of floats in one chunk, in a form that is cheap to send between threads. */
export interface ChunkLists {
  /** Three numbers for each list: the byte of its `[`, the byte after its `]`, and where it ends in `floats`. */
  bounds: Int32Array<ArrayBuffer>;
  /** The values of all the lists. It is empty if they were only checked. */
  floats: Float64Array<ArrayBuffer>;
}

let scratch = new Float64Array(0);

/**
 * Finds the lists that are valid JSON, lie on one line and hold only fractions. It passes over any other list, and
 * over one that the chunk's end cuts, so a reader must still parse whatever text is left.
 */
export function findLists(chunk: Buffer, converts: boolean): ChunkLists {
  const capacity = Math.ceil(chunk.length / MIN_ITEM_BYTES);
  if (converts && scratch.length < capacity) scratch = new Float64Array(capacity);

  const scanner = new FloatScanner(chunk);
  const bounds: number[] = [];
  let count = 0;

  for (let start = chunk.indexOf(OPEN_LIST); start >= 0; start = chunk.indexOf(OPEN_LIST, scanner.at)) {
    scanner.at = start + 1;
    const filled = readList(chunk, scanner, converts ? scratch : undefined, count);
    if (filled < 0 || scanner.at - start < MIN_LIST_BYTES) continue;

    count = filled;
    bounds.push(start, scanner.at, count);
  }
  return { bounds: Int32Array.from(bounds), floats: scratch.slice(0, converts ? count : 0) };
}

/** Reads to the end of a list and returns the new count of floats, or -1 if the list is of another kind. */
function readList(
  chunk: Buffer,
  scanner: FloatScanner,
  target: Float64Array | undefined,
  first: number,
): number {
  let count = first;

  // The scanner leaves a few values of a vector, such as 1.5e-7. Where it leaves many, the JSON parser is quicker.
  for (let unusual = 0; unusual < 4 + (count - first) / 8; unusual++) {
    count = scanner.scan(target, count);
    if (scanner.closed) return count;

    const start = scanner.at;
    const limit = Math.min(start + MAX_NUMBER_BYTES, chunk.length);
    let end = start;
    while (end < limit && isInNumber(chunk[end] as number)) end++;
    if (end - start < MIN_ITEM_BYTES - 1 || (chunk[end] !== COMMA && chunk[end] !== CLOSE_LIST)) return -1;

    const token = chunk.toString("latin1", start, end);
    const value = Number(token);
    if (!isJsonNumber(token) || !Number.isFinite(value) || Number.isInteger(value)) return -1;

    if (target) target[count] = value;
    count++;
    scanner.at = end + 1;
    if (chunk[end] === CLOSE_LIST) return count;
    if (chunk[scanner.at] === SPACE) scanner.at++;
  }
  return -1;
}

/** Digits, the point, signs and the `e` of an exponent. */
function isInNumber(byte: number): boolean {
  return (byte > COMMA && byte <= 0x39) || byte === 0x2b || (byte | 0x20) === 0x65;
}
