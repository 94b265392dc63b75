import { BATCH_TARGET, fromFloat16 } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { type Data, type DataType, Field, FixedSizeList, makeData } from "apache-arrow";
import type { RandomAccess } from "../input/random-access.ts";
import { type NpyHeader, type NumberCode, numbersInRow } from "./header.ts";

/** Half floats are widened, which is exact, because few targets and tools have that type. */
const NUMBER_TYPES: Record<NumberCode, new () => arrow.Float | arrow.Int> = {
  f2: arrow.Float32,
  f4: arrow.Float32,
  f8: arrow.Float64,
  i1: arrow.Int8,
  i2: arrow.Int16,
  i4: arrow.Int32,
  i8: arrow.Int64,
  u1: arrow.Uint8,
  u2: arrow.Uint16,
  u4: arrow.Uint32,
  u8: arrow.Uint64,
};

/** In Fortran order each dimension takes a read of its own, so many rows are read at once. */
const FORTRAN_WINDOW_BYTES = 32 * 1024 * 1024;

/** The type of one row of the array. */
export function rowType({ code, rowShape }: NpyHeader): DataType {
  return rowShape.reduceRight<DataType>(
    (item, size) => new FixedSizeList(size, new Field("item", item, true)),
    new NUMBER_TYPES[code](),
  );
}

/** Reads any rows of an array as an Arrow column. */
export class NpyArray {
  /** How many rows make a batch of the usual size. */
  readonly batchRows: number;
  private readonly rowBytes: number;
  private window: { start: number; end: number; bytes: Buffer } | undefined;

  constructor(
    private readonly file: RandomAccess,
    readonly header: NpyHeader,
  ) {
    this.rowBytes = numbersInRow(header) * header.width;
    this.batchRows = Math.min(Math.ceil(BATCH_TARGET.bytes / this.rowBytes), BATCH_TARGET.rows);
  }

  async column(start: number, end: number): Promise<Data> {
    const { header, rowBytes } = this;
    const bytes = Buffer.allocUnsafeSlow((end - start) * rowBytes);
    if (header.fortranOrder) await this.transpose(start, end, bytes);
    else await this.file.read(header.dataStart + start * rowBytes, bytes);

    if (header.bigEndian && header.width > 1) bytes[`swap${(header.width * 8) as 16 | 32 | 64}`]();
    return nest(rowType(header), end - start, header.code === "f2" ? widenHalves(bytes) : bytes.buffer);
  }

  /** Fills `target` with the rows, one after the other. */
  private async transpose(start: number, end: number, target: Buffer): Promise<void> {
    const { width, rowShape } = this.header;
    const window = await this.windowAround(start, end);
    const Words = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[width] ?? BigUint64Array;
    const [from, to] = [
      new Words(window.bytes.buffer as ArrayBuffer),
      new Words(target.buffer as ArrayBuffer),
    ];
    const [outer = 1, inner = 1] = rowShape;

    for (let strip = 0; strip < outer * inner; strip++) {
      const place = (strip % outer) * inner + Math.floor(strip / outer);
      const first = strip * (window.end - window.start) + (start - window.start);
      for (let row = 0; row < end - start; row++)
        to[row * outer * inner + place] = from[first + row] as never;
    }
  }

  /** Holds a strip for each number of a row: that number of all the window's rows. */
  private async windowAround(start: number, end: number) {
    if (this.window && this.window.start <= start && end <= this.window.end) return this.window;

    const { header, rowBytes, file } = this;
    const wanted = Math.max(end - start, Math.floor(FORTRAN_WINDOW_BYTES / rowBytes));
    const rows = Math.min(wanted, header.rows - start);
    const bytes = Buffer.allocUnsafeSlow(rows * rowBytes);
    const stripBytes = rows * header.width;

    if (rows === header.rows) await file.read(header.dataStart, bytes);
    for (let strip = 0; rows < header.rows && strip < numbersInRow(header); strip++) {
      const position = header.dataStart + (strip * header.rows + start) * header.width;
      await file.read(position, bytes.subarray(strip * stripBytes, (strip + 1) * stripBytes));
    }
    this.window = { start, end: start + rows, bytes };
    return this.window;
  }
}

let halfValues: Float32Array | undefined;

function widenHalves(bytes: Buffer): ArrayBufferLike {
  halfValues ??= Float32Array.from({ length: 65_536 }, (_, bits) => fromFloat16(bits));
  const halves = new Uint16Array(bytes.buffer);
  const floats = new Float32Array(halves.length);
  for (let at = 0; at < halves.length; at++) floats[at] = halfValues[halves[at] as number] as number;
  return floats.buffer;
}

function nest(type: DataType, length: number, numbers: ArrayBufferLike): Data {
  if (!(type instanceof FixedSizeList)) {
    return makeData({ type: type as arrow.Float, length, data: new type.ArrayType(numbers) });
  }
  return makeData({ type, length, child: nest(type.valueType, length * type.listSize, numbers) });
}
