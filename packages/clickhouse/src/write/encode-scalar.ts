import {
  buildData,
  type Cell,
  columnReader,
  fieldKind,
  isBinaryType,
  isTextType,
  type Stored,
  sameLayout,
  sliceReader,
  storedReader,
} from "@vecferry/core";
import { Data, DataType, type Field, Precision, Type } from "apache-arrow";
import type { Column } from "../types/column.ts";
import { roundingWatcher, scalarParser } from "../types/conform-value.ts";
import type { Scalar, TypeOptions } from "../types/scalar.ts";
import { binaryString, jsonString } from "../types/text-types.ts";
import { attempt, noteNull, type Slots, wireField } from "./slots.ts";

/**
 * Checks a column and lays it out for an insert. The slots under nulls are blank, so equal rows give equal bytes
 * however they were batched.
 */
export type Encoder = (data: Data, slots: Slots) => Data;

export function scalarEncoder(source: Field, column: Column, scalar: Scalar, options: TypeOptions): Encoder {
  const { type } = wireField(column);
  const { check, wire } = scalar;
  const parse = scalarParser(column, scalar);
  const toWire = (stored: Stored) => (wire ? wire.convert(stored as never) : stored);

  const marksFloat = column.markable && DataType.isFloat(type);
  const blank = column.nullable
    ? null
    : marksFloat
      ? Number.NaN
      : blankCell(scalar, (value) => toWire(parse(value)));
  const noteRounding = roundingWatcher(column, options);

  const bytes = keepsBytes(source, scalar);
  const same = !bytes && hasSameStorage(source, column.field);
  const asItIs = bytes
    ? source.type.typeId === Type.Utf8 || source.type.typeId === Type.Binary
    : same && !check && !wire;
  const narrows =
    DataType.isFloat(source.type) && source.type.precision === Precision.DOUBLE && scalar.sql === "Float32";

  const cellReader = (data: Data): ((index: number) => Cell) => {
    if (bytes) return sliceReader(data, true);

    if (same) {
      const read = storedReader(data);
      return (index) => toWire(check ? check(read(index) as never) : read(index));
    }

    const read = columnReader(source, data);
    return (index) => {
      const value = read(index);
      noteRounding?.(value);
      return value === null ? null : toWire(parse(value));
    };
  };

  return (data, slots) => {
    if (data.nullCount === 0 && !slots.isVoid) {
      if (asItIs) return data.clone(type);

      const floats = narrows && narrow(data.values.subarray(0, data.length), noteRounding);
      if (floats) return new Data(type, 0, data.length, 0, [undefined, floats, new Uint8Array(0)] as never);
    }

    const read = DataType.isNull(source.type) ? () => null : cellReader(data);
    const cells: Cell[] = new Array(data.length);
    for (let index = 0; index < data.length; index++) {
      const isNull = slots.isVoid?.(index) || !data.getValid(index);
      const cell = isNull ? null : attempt(slots, index, read, null);
      if (cell === null) noteNull(column, options, slots, index);
      cells[index] = cell ?? blank;
    }
    return buildData(type, cells);
  };
}

/** An empty object needs no check, which would count its typed paths as filled in. */
function blankCell(scalar: Scalar, toCell: (value: unknown) => Cell): Cell {
  return scalar.sql === "JSON" ? "{}" : toCell(scalar.blank);
}

/** The source's bytes are what the String is to hold. */
function keepsBytes(source: Field, scalar: Scalar): boolean {
  const kind = fieldKind(source);
  if (scalar === jsonString) return isTextType(source.type) && (kind === "json" || kind === "rest");
  if (scalar.sql !== "String" || kind === "json" || kind === "uuid") return false;
  return isBinaryType(source.type) || (isTextType(source.type) && scalar !== binaryString);
}

function hasSameStorage(source: Field, target: Field): boolean {
  if (!DataType.isTimestamp(source.type)) return sameLayout(source, target);
  return DataType.isTimestamp(target.type) && source.type.unit === target.type.unit;
}

/** The quick way for vectors of doubles; undefined when one is too large for a Float32. */
function narrow(doubles: Float64Array, noteRounding?: (value: number) => void): Float32Array | undefined {
  const floats = new Float32Array(doubles);
  for (let index = 0; index < floats.length; index++) {
    if (!Number.isFinite(floats[index]) && Number.isFinite(doubles[index])) return undefined;
  }

  for (let index = 0; noteRounding && index < floats.length; index++) {
    if (floats[index] !== doubles[index]) noteRounding(doubles[index] as number);
  }
  return floats;
}
