import { type ByteCursor, damaged } from "./byte-cursor.ts";

/** Decodes DELTA_BINARY_PACKED integers, of which there may be `most`, and leaves the cursor after them. */
export function readDeltaIntegers(cursor: ByteCursor, most: number): BigInt64Array {
  const [blockSize, miniblocks, count] = [cursor.varint(), cursor.varint(), cursor.varint()];
  const perMiniblock = blockSize / miniblocks;
  if (!(perMiniblock > 0) || perMiniblock % 8 !== 0 || count > most) throw damaged("a delta header is wrong");

  const values = new BigInt64Array(count);
  let value = cursor.zigzag64();
  let filled = 0;
  if (count > 0) values[filled++] = value;

  while (filled < count) {
    const leastDelta = cursor.zigzag64();

    for (const width of cursor.take(miniblocks)) {
      if (filled === count) break;
      if (width > 64) throw damaged("a bit width is over 64");

      const bytes = cursor.take((perMiniblock * width) / 8);
      for (let index = 0; index < perMiniblock && filled < count; index++) {
        value = BigInt.asIntN(64, value + leastDelta + bitsAt(bytes, index * width, width));
        values[filled++] = value;
      }
    }
  }
  return values;
}

function bitsAt(bytes: Buffer, start: number, width: number): bigint {
  let bits = 0n;
  for (let at = Math.ceil((start + width) / 8) - 1; at >= Math.floor(start / 8); at--) {
    bits = (bits << 8n) | BigInt(bytes[at] as number);
  }
  return BigInt.asUintN(width, bits >> BigInt(start % 8));
}
