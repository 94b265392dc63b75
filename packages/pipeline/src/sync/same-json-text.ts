const [QUOTE, BACKSLASH, COMMA] = [0x22, 0x5c, 0x2c];
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = [0x7b, 0x7d, 0x5b, 0x5d];

/** Pairing the members of larger objects one by one would take longer than parsing them. */
const MAX_MEMBERS = 64;

/**
 * Whether two JSON texts of one length are the same but for the order of their objects' members, which Qdrant's gRPC
 * API shuffles. It parses no value, so two spellings of one value count as different.
 */
export function sameJsonText(
  left: Buffer,
  leftAt: number,
  right: Buffer,
  rightAt: number,
  length: number,
): boolean {
  if (sameBytes(left, leftAt, right, rightAt, length)) return true;

  const opening = left[leftAt];
  if (opening !== right[rightAt] || (opening !== OPEN_OBJECT && opening !== OPEN_LIST)) return false;

  const ours = partStarts(left, leftAt, length);
  const theirs = partStarts(right, rightAt, length);
  const count = ours.length - 1;
  if (ours.length !== theirs.length || (opening === OPEN_OBJECT && count > MAX_MEMBERS)) return false;

  for (let part = 0; part < count; part++) {
    const start = ours[part] as number;
    const size = (ours[part + 1] as number) - start - 1;
    // A member begins with its key and a colon. An item of a list has no key, and must be at the same place.
    const keySize = opening === OPEN_OBJECT ? afterText(left, start) + 1 - start : 0;

    let other = opening === OPEN_OBJECT ? 0 : part;
    while (other < count && !sameBytes(left, start, right, theirs[other] as number, keySize)) other++;

    const otherStart = theirs[other] as number;
    if (other === count || (theirs[other + 1] as number) - otherStart - 1 !== size || size <= keySize)
      return false;
    if (!sameJsonText(left, start + keySize, right, otherStart + keySize, size - keySize)) return false;
  }
  return true;
}

function sameBytes(left: Buffer, leftAt: number, right: Buffer, rightAt: number, length: number): boolean {
  if (length > 64) return left.compare(right, rightAt, rightAt + length, leftAt, leftAt + length) === 0;

  let at = 0;
  while (at < length && left[leftAt + at] === right[rightAt + at]) at++;
  return at === length;
}

/** Where each member or item of an object or list begins, and then where the whole ends. */
function partStarts(bytes: Buffer, start: number, length: number): number[] {
  const end = start + length;
  const starts = [start + 1];

  for (let at = start + 1, depth = 0; at < end; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) at = afterText(bytes, at) - 1;
    else if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) depth--;
    else if (byte === COMMA && depth === 0) starts.push(at + 1);
  }
  starts.push(end);
  return starts;
}

/** The place after the text whose opening quote is at `start`. */
function afterText(bytes: Buffer, start: number): number {
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at + 1;
}
