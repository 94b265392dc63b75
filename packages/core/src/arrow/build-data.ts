import { Data, DataType, IntervalUnit, Precision, Type } from "apache-arrow";
import { isBinaryType, isListType, isTextType } from "../schema/arrow-types.ts";
import { childFields, itemField } from "../schema/field-kind.ts";
import type { IntervalParts } from "../values/interval-text.ts";
import { VecferryError } from "../vecferry-error.ts";
import type { Cell } from "./cell-parser.ts";
import { viewOfSettled } from "./settled-floats.ts";

type Offsets = Int32Array | BigInt64Array;

interface Layout {
  valueOffsets?: Offsets;
  values?: ArrayBufferView;
  children?: Data[];
}

/**
 * Lays checked cells out as an Arrow column. `undefined` fills a slot under a null parent: it is zero, not null,
 * so that a child which must not be null stays valid.
 * @internal
 */
export function buildData(type: DataType, cells: readonly (Cell | undefined)[]): Data {
  return assemble(type, cells.length, (index) => cells[index] !== null, layOut(type, cells));
}

/**
 * A column from its buffers, with the slots for which `isValid` is false marked null.
 * @internal
 */
export function assemble(
  type: DataType,
  length: number,
  isValid: (index: number) => boolean,
  layout: Layout,
): Data {
  if (DataType.isNull(type)) return new Data(type, 0, length, length);

  let nulls = 0;
  for (let index = 0; index < length; index++) if (!isValid(index)) nulls++;

  const validity = nulls > 0 ? packBits(length, isValid) : new Uint8Array(0);
  return new Data(
    type,
    0,
    length,
    nulls,
    [layout.valueOffsets, layout.values, validity] as never,
    layout.children,
  );
}

/** @internal */
export function packBits(length: number, isSet: (index: number) => boolean): Uint8Array {
  const bits = new Uint8Array(((length + 63) & ~63) >> 3);
  for (let index = 0; index < length; index++) {
    if (isSet(index)) bits[index >> 3] = (bits[index >> 3] as number) | (1 << (index & 7));
  }
  return bits;
}

/**
 * Offsets of the width that `type` has, for slots of the given sizes.
 * @internal
 */
export function buildOffsets(type: DataType, length: number, sizeOf: (index: number) => number): Offsets {
  const offsets = new Int32Array(length + 1);
  for (let index = 0, end = 0; index < length; index++) {
    end += sizeOf(index);
    if (end >= 2 ** 31)
      throw new VecferryError("limit_exceeded", "A column of one batch is over 2 GiB; use smaller batches.");
    offsets[index + 1] = end;
  }

  const large = [Type.LargeUtf8, Type.LargeBinary, Type.LargeList].includes(type.typeId);
  return large ? BigInt64Array.from(offsets, BigInt) : offsets;
}

function layOut(type: DataType, cells: readonly (Cell | undefined)[]): Layout {
  if (DataType.isNull(type)) return {};
  if (DataType.isBool(type)) return { values: packBits(cells.length, (index) => cells[index] === true) };
  if (isTextType(type) || isBinaryType(type))
    return layOutBytes(type, cells as (string | Uint8Array | null)[]);
  if (isListType(type) || DataType.isMap(type)) return layOutLists(type, cells as (Cell[] | null)[]);

  if (DataType.isStruct(type)) {
    const structs = cells as (Cell[] | null)[];
    const children = childFields(type).map((field, at) => {
      const filler = field.nullable ? null : undefined;
      return buildData(
        field.type,
        structs.map((members) => (members ? members[at] : filler)),
      );
    });
    return { children };
  }

  if (DataType.isDecimal(type)) return layOutWords(cells, type.bitWidth / 32, (cell) => cell as bigint);
  if (DataType.isInterval(type)) {
    return layOutWords(
      cells,
      2 ** type.unit,
      (cell) => packInterval(type.unit, cell as IntervalParts),
      Int32Array,
    );
  }

  const values = new type.ArrayType(cells.length);
  const convert = values.BYTES_PER_ELEMENT === 8 && !DataType.isFloat(type) ? BigInt : Number;
  for (let index = 0; index < cells.length; index++) values[index] = convert((cells[index] ?? 0) as number);
  return { values };
}

function layOutBytes(type: DataType, cells: readonly (string | Uint8Array | null | undefined)[]): Layout {
  if (type.typeId === Type.Utf8View || type.typeId === Type.BinaryView) {
    throw new VecferryError(
      "unsupported",
      "Arrow view columns can be read but not built; use Utf8 or Binary.",
    );
  }

  const width = DataType.isFixedSizeBinary(type) ? type.byteWidth : undefined;
  const offsets = buildOffsets(type, cells.length, (index) => width ?? Buffer.byteLength(cells[index] ?? ""));
  const bytes = Buffer.alloc(Number(offsets[cells.length]));

  cells.forEach((cell, index) => {
    if (typeof cell === "string") bytes.write(cell, Number(offsets[index]));
    else if (cell) bytes.set(cell, Number(offsets[index]));
  });
  return {
    valueOffsets: width === undefined ? offsets : undefined,
    values: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length),
  };
}

function layOutLists(type: DataType, lists: readonly (ArrayLike<Cell> | null | undefined)[]): Layout {
  const itemType: DataType = itemField(type).type;
  const size = DataType.isFixedSizeList(type) ? type.listSize : undefined;
  const offsets = buildOffsets(type, lists.length, (index) => size ?? lists[index]?.length ?? 0);
  const valueOffsets = size === undefined ? offsets : undefined;
  const total = Number(offsets[lists.length]);

  const wideFloats = DataType.isFloat(itemType) && itemType.precision !== Precision.HALF;
  if (wideFloats && lists.every((list) => !Array.isArray(list) || !list.includes(null))) {
    const view = itemType.precision === Precision.SINGLE ? viewOfSettled(lists) : undefined;
    const values = view ?? new itemType.ArrayType(total);
    for (const [index, list] of view ? [] : lists.entries()) {
      if (list) values.set(list as ArrayLike<number>, Number(offsets[index]));
    }
    return {
      valueOffsets,
      children: [new Data(itemType, 0, total, 0, [undefined, values, new Uint8Array(0)] as never)],
    };
  }

  const items: (Cell | undefined)[] = [];
  for (const list of lists) {
    for (let at = 0, length = size ?? list?.length ?? 0; at < length; at++) items.push(list?.[at]);
  }
  return { valueOffsets, children: [buildData(itemType, items)] };
}

function layOutWords(
  cells: readonly (Cell | undefined)[],
  stride: number,
  toInteger: (cell: Cell) => bigint,
  Words: Uint32ArrayConstructor | Int32ArrayConstructor = Uint32Array,
): Layout {
  const values = new Words(cells.length * stride);

  cells.forEach((cell, index) => {
    let rest = cell === null || cell === undefined ? 0n : toInteger(cell);
    for (let word = 0; word < stride; word++, rest >>= 32n)
      values[index * stride + word] = Number(BigInt.asUintN(32, rest));
  });
  return { values };
}

function packInterval(unit: IntervalUnit, { months, days, nanos }: IntervalParts): bigint {
  if (unit === IntervalUnit.YEAR_MONTH) return months;
  if (unit === IntervalUnit.DAY_TIME) return BigInt.asUintN(32, days) | ((nanos / 1_000_000n) << 32n);
  return BigInt.asUintN(32, months) | (BigInt.asUintN(32, days) << 32n) | (nanos << 64n);
}
