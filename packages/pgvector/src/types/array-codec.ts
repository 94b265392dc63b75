// An array's binary form is its number of dimensions, whether it has nulls, the type of its elements, the length and
// first index of each dimension, and then each element with its length.
import { type Cell, columnType, type Value, valueError, vectors } from "@vecferry/core/connector";
import { Field, List } from "apache-arrow";
import { type Codec, READ_AS_TEXT, writeInt32, writeWithLength } from "./codec.ts";

/** The length of each dimension, and the elements in one row. */
type FlatArray = { lengths: number[]; items: unknown[] };

/** An array with as many dimensions as its column was declared with is that many nested lists. */
export function arrayCodec(element: Codec, elementOid: number, dimensions: number): Codec<FlatArray> {
  const holdsFloats = columnType(element.field).kind === "float";
  let field = element.field;
  for (let depth = 0; depth < dimensions; depth++)
    field = new Field("", new List(field.clone({ name: "item" })), true);

  return {
    field,

    read(bytes, start) {
      const found = bytes.readInt32BE(start);
      if (found === 0) return [];
      if (found !== dimensions) {
        throw valueError(
          `the array has ${found} dimensions, and its column is declared with ${dimensions}; ${READ_AS_TEXT}`,
        );
      }

      let at = start + 12;
      const lengths: number[] = [];
      for (; lengths.length < found; at += 8) {
        if (bytes.readInt32BE(at + 4) !== 1)
          throw valueError(`the array's first index is not 1; ${READ_AS_TEXT}`);
        lengths.push(bytes.readInt32BE(at));
      }

      return nest<Cell>(lengths, () => {
        const length = bytes.readInt32BE(at);
        at += 4 + Math.max(length, 0);
        return length < 0 ? null : element.read(bytes, at - length, at);
      });
    },

    parse(value, onNotice) {
      const { lengths, items } = flatten(holdsFloats ? vectors.decode(value) : value, dimensions);
      return { lengths, items: items.map((item) => (item === null ? null : element.parse(item, onNotice))) };
    },

    write({ lengths, items }, out) {
      const shape = items.length === 0 ? [] : lengths;
      for (const word of [shape.length, Number(items.includes(null)), elementOid | 0]) writeInt32(out, word);
      for (const word of shape.flatMap((length) => [length, 1])) writeInt32(out, word);
      for (const item of items) writeWithLength(element, item, out);
    },

    format({ lengths, items }) {
      let at = 0;
      return nest<Value>(lengths, () => {
        const item = items[at++];
        return item === null ? null : element.format(item);
      });
    },
  };
}

function nest<T>([length = 0, ...inner]: number[], next: () => T): T[] {
  const list: unknown[] = [];
  while (list.length < length) list.push(inner.length > 0 ? nest(inner, next) : next());
  return list as T[];
}

function flatten(value: unknown, dimensions: number): FlatArray {
  const lengths: number[] = [];
  let items = [value];

  while (lengths.length < dimensions && items.length > 0) {
    const lists = items.map((item) => {
      if (Array.isArray(item)) return item as unknown[];
      if (item instanceof Float32Array || item instanceof Float64Array) return [...item];
      throw valueError(
        `expected a list${" of lists".repeat(dimensions - 1)}; for PostgreSQL's own text of an array, name the column in text_columns`,
      );
    });

    const length = lists[0]?.length ?? 0;
    if (lists.some((list) => list.length !== length) || (length === 0 && lengths.length > 0)) {
      throw valueError(
        "the inner lists of an array must have one length, which is not 0; jsonb takes any lists",
      );
    }
    lengths.push(length);
    items = lists.length === 1 ? (lists[0] as unknown[]) : lists.flat();
  }
  return { lengths, items };
}
