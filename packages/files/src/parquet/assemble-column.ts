import { packBits } from "@vecferry/core";
import { Data, DataType } from "apache-arrow";
import { damaged } from "./byte-cursor.ts";
import { leafLayout, type Presence } from "./leaf-layout.ts";
import type { LeafRows } from "./leaf-reader.ts";
import type { ColumnNode, Leaf } from "./schema-tree.ts";
import { variantsAsJson } from "./variant-column.ts";

/**
 * Builds the Arrow column of a node from the levels and values of its leaves. The node has an element at each
 * slot that repeats no deeper than the node and is defined at least to `floor`, where the list around it has items.
 */
export function assembleColumn(
  node: ColumnNode,
  rowsOf: (leaf: Leaf) => LeafRows,
  length: number,
  type: DataType = node.field.type,
  floor = 0,
): Data {
  if (node.variant) {
    const { field } = node.variant;
    // A required VARIANT under a null parent has no bytes to decode, so it must show as null too.
    const optional = { ...node.variant, field: field.clone({ nullable: true }) };
    return variantsAsJson(field, assembleColumn(optional, rowsOf, length, field.type, floor));
  }

  const leaf = node.leaves[0] as Leaf;
  const rows = rowsOf(leaf);
  const isList = DataType.isList(type) || DataType.isMap(type);
  const { present, offsets } = rows.definitions
    ? sparseShape(node, rows, rows.definitions, length, floor, isList)
    : denseShape(node, leaf, rows, length, isList);

  if (DataType.isNull(type)) return new Data(type, 0, length, length);

  const valid = present ? present.reduce((sum, flag) => sum + flag, 0) : length;
  const validity =
    present && valid < length ? packBits(length, (index) => present[index] === 1) : new Uint8Array(0);
  // A required field is undefined only under a null parent, and there Arrow wants it valid.
  const [nulls, bitmap] = node.field.nullable ? [length - valid, validity] : [0, new Uint8Array(0)];

  if (node.children.length === 0) {
    if (valid !== rows.values.count) throw damaged("the levels and the values disagree");
    const layout = leafLayout(node.field, leaf, rows.values, valid < length ? present : undefined);
    return new Data(type, 0, length, nulls, [...layout, bitmap] as never);
  }

  const [childLength, childFloor] = offsets
    ? [offsets[length] as number, node.definition + 1]
    : [length, floor];
  const children = node.children.map((child, at) =>
    assembleColumn(child, rowsOf, childLength, type.children[at]?.type, childFloor),
  );
  return new Data(type, 0, length, nulls, [offsets, undefined, bitmap] as never, children);
}

interface Shape {
  present?: Presence;
  offsets?: Int32Array;
}

function expectLength(found: number, length: number): void {
  if (found !== length) throw damaged("the columns disagree on the size of a list");
}

/** Nothing is null or empty. For a plain vector this finds the starts of rows and looks at no other slot. */
function denseShape(node: ColumnNode, leaf: Leaf, rows: LeafRows, length: number, isList: boolean): Shape {
  if (!isList) {
    if (node.children.length === 0) expectLength(rows.slots, length);
    return {};
  }
  if (leaf.repetition > 1) {
    return sparseShape(node, rows, Buffer.alloc(rows.slots, leaf.definition), length, 0, true);
  }

  const offsets = new Int32Array(length + 1);
  for (let row = 1; row < length; row++)
    offsets[row] = rows.repetitions.indexOf(0, (offsets[row - 1] as number) + 1);
  offsets[length] = rows.slots;
  return { offsets };
}

function sparseShape(
  { repetition, definition }: ColumnNode,
  { repetitions, slots }: LeafRows,
  definitions: Buffer,
  length: number,
  floor: number,
  isList: boolean,
): Shape {
  const present = new Uint8Array(length);
  const offsets = isList ? new Int32Array(length + 1) : undefined;
  const repeats = repetitions.length > 0;
  let found = 0;
  let items = 0;

  for (let slot = 0; slot < slots; slot++) {
    const repeated = repeats ? (repetitions[slot] as number) : 0;
    const defined = definitions[slot] as number;

    if (repeated <= repetition && defined >= floor) {
      if (offsets) offsets[found] = items;
      present[found++] = defined >= definition ? 1 : 0;
    }
    if (repeated <= repetition + 1 && defined > definition) items++;
  }

  expectLength(found, length);
  if (offsets) offsets[length] = items;
  return { present, offsets };
}
