import { childFields, LIMITS, listOf, mapOf, textField, VecferryError } from "@vecferry/core";
import { DataType, Field, Struct } from "apache-arrow";
import { damaged } from "./byte-cursor.ts";
import { ELEMENT, PHYSICAL, REPETITION } from "./format-ids.ts";
import { annotation, leafField } from "./leaf-type.ts";
import type { ThriftStruct } from "./thrift.ts";
import { isVariantField } from "./variant-hints.ts";

/** A column as Parquet stores it, with its highest levels. */
export interface Leaf extends Levels {
  /** Its place among the column chunks of a row group. */
  index: number;
  physical: number;
  /** Bytes of one value; 0 when they vary. */
  width: number;
}

interface Levels {
  definition: number;
  repetition: number;
}

/** An Arrow field and how to find it in the levels. It is not null where they reach `definition`. */
export interface ColumnNode extends Levels {
  field: Field;
  children: ColumnNode[];
  /** All the leaves below it; any one of them tells its shape. */
  leaves: Leaf[];
  /** Present for a VARIANT, whose `field` is JSON text: the struct in which it is stored. */
  variant?: ColumnNode;
}

interface Element {
  struct: ThriftStruct;
  name: string;
  repetition: number;
  children: Element[];
}

const WIDTHS = [1, 4, 8, 12, 4, 8, 0];
/** A level must fit a byte, and a list takes two. */
const MAX_DEPTH = 250;

/**
 * The top-level columns of a file. `hints` are the fields of the Arrow schema that the writer stored, which say
 * what Parquet's own types cannot: metadata, time zones and durations.
 */
export function schemaTree(
  elements: ThriftStruct[],
  hints: readonly Field[],
  bySpark: boolean,
): ColumnNode[] {
  let next = 0;
  let leaves = 0;

  const readElement = (depth: number): Element => {
    const struct = elements[next++];
    if (!struct) throw damaged("the schema is incomplete");
    if (depth > MAX_DEPTH) {
      throw new VecferryError("limit_exceeded", `the schema is nested deeper than ${LIMITS.depth} levels`);
    }

    const children: Element[] = [];
    for (let left = struct.integer(ELEMENT.children) ?? 0; left > 0; left--)
      children.push(readElement(depth + 1));
    const repetition = struct.integer(ELEMENT.repetition) ?? REPETITION.required;
    return { struct, name: struct.text(ELEMENT.name) ?? "", repetition, children };
  };

  const column = (element: Element, above: Levels, hint?: Field): ColumnNode => {
    if (element.repetition === REPETITION.repeated) {
      return list(element.name, false, above, hint, (levels, item) => content(element, false, levels, item));
    }
    const nullable = element.repetition === REPETITION.optional;
    return content(element, nullable, { ...above, definition: above.definition + Number(nullable) }, hint);
  };

  const list = (
    name: string,
    nullable: boolean,
    levels: Levels,
    hint: Field | undefined,
    readItem: (levels: Levels, hint?: Field) => ColumnNode,
    isMap = false,
  ): ColumnNode => {
    const inside = { definition: levels.definition + 1, repetition: levels.repetition + 1 };
    const item = readItem(inside, hint && childFields(hint.type)[0]);
    const [key, value] = childFields(item.field.type);
    const type = isMap && key && value ? mapOf(key, value) : listOf(item.field);
    return {
      ...levels,
      field: new Field(name, type, nullable, hint?.metadata),
      children: [item],
      leaves: item.leaves,
    };
  };

  const members = (elements: Element[], levels: Levels, hints: readonly Field[]) => {
    const byName = new Map(hints.map((hint) => [hint.name, hint]));
    return elements.map((element) => column(element, levels, byName.get(element.name)));
  };

  const content = (element: Element, nullable: boolean, levels: Levels, hint?: Field): ColumnNode => {
    const { struct, name, children } = element;
    const [inner] = children;

    if (!inner) {
      const physical = struct.count(ELEMENT.type);
      const width =
        physical === PHYSICAL.fixed ? struct.count(ELEMENT.length) || undefined : WIDTHS[physical];
      if (width === undefined) throw damaged("a column has no valid type");

      const field = leafField(struct, bySpark, hint).clone({ name, nullable });
      return { ...levels, field, children: [], leaves: [{ ...levels, index: leaves++, physical, width }] };
    }

    const { kind } = annotation(struct);
    if (
      (kind === "list" || kind === "map") &&
      children.length === 1 &&
      inner.repetition === REPETITION.repeated
    ) {
      // Older writers repeat the item itself instead of a group around it.
      const [item, second] = inner.children;
      const wrapped = item && !second && inner.name !== "array" && inner.name !== `${name}_tuple`;
      const readItem = (inside: Levels, itemHint?: Field) =>
        wrapped ? column(item, inside, itemHint) : content(inner, false, inside, itemHint);
      return list(name, nullable, levels, hint, readItem, kind === "map" && inner.children.length === 2);
    }

    const nodes = members(
      children,
      levels,
      hint && DataType.isStruct(hint.type) ? childFields(hint.type) : [],
    );
    const field = new Field(name, new Struct(nodes.map((node) => node.field)), nullable, hint?.metadata);
    const group = { ...levels, field, children: nodes, leaves: nodes.flatMap((node) => node.leaves) };
    if (kind !== "variant" && !(hint && isVariantField(hint))) return group;
    return { ...group, field: textField(name, "json"), children: [], variant: group };
  };

  return members(readElement(0).children, { definition: 0, repetition: 0 }, hints);
}
