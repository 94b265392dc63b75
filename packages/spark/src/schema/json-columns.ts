// A key whose values have several types is read as JSON text, and only its mark tells the number 17 from the text
// "17". A union gives all rows the marks of its first input, so a mark may be wrong about some rows.
import {
  childFields,
  fieldKind,
  isAbsentWhenNull,
  isTextType,
  type NoticeHandler,
  optionError,
  parseColumns,
  resolvePath,
  textField,
  VecferryError,
} from "@vecferry/core";
import { DataType, type Field, Schema } from "apache-arrow";
import { sparkNotices } from "../notices.ts";
import type { Lineage } from "../worker/protocol.ts";
import { fromMarkedSchema } from "./column-marks.ts";

/** A field that has no members. The items of a list, and the entries of a map, have the path of their column. */
export interface Leaf {
  path: string[];
  field: Field;
  /** The indices of the children that lead to it. */
  route: number[];
}

export function leavesOf(fields: readonly Field[]): Leaf[] {
  const below = ({ path, field, route }: Leaf, isEntry = false): Leaf[] => {
    const children = childFields(field.type);
    if (children.length === 0) return [{ path, field, route }];

    const named = DataType.isStruct(field.type) && !isEntry;
    return children.flatMap((child, at) => {
      const leaf = { path: named ? [...path, child.name] : path, field: child, route: [...route, at] };
      return below(leaf, DataType.isMap(field.type));
    });
  };
  return fields.flatMap((field, at) => below({ path: [field.name], field, route: [at] }));
}

export const isJson = ({ field }: Leaf) => fieldKind(field) === "json";
export const isPlainText = ({ field }: Leaf) => isTextType(field.type) && fieldKind(field) === undefined;
export const leafName = ({ path }: Leaf) => path.at(-1) as string;

export function mixedTextError({ path }: Leaf, problem: string): VecferryError {
  const column = path.join(".");
  const remedy =
    'Write each input by itself, or make them alike and name the columns that hold JSON in the option "json_columns".';
  const message = `Column "${column}" ${problem}, so the text "17" cannot be told from the number 17. ${remedy}`;
  return new VecferryError("invalid_schema", message, { column });
}

/** Refuses to write a column in which the query has put JSON text and plain text together. */
export function checkLineage(written: Schema, { unions, tables }: Lineage, onNotice: NoticeHandler): void {
  const leaves = leavesOf(written.fields);

  for (const inputs of unions) {
    const [first = [], ...others] = inputs.map((input) => leavesOf(fromMarkedSchema(input).fields));

    for (const leaf of first) {
      const peers = others.flat().filter(({ route }) => route.join() === leaf.route.join());
      // A column that was renamed after the union may be any of the written ones that no input has.
      const isRenamed = (each: Leaf) =>
        isTextType(each.field.type) &&
        isJson(each) === isJson(leaf) &&
        !first.some((known) => leafName(known) === leafName(each));
      const same = leaves.find((each) => leafName(each) === leafName(leaf));
      const target = same ?? leaves.find(isRenamed);

      if (target && [leaf, ...peers].some(isJson) && [leaf, ...peers].some(isPlainText)) {
        throw mixedTextError(target, "is JSON text in one input of a union and plain text in another");
      }
      if (same && peers.some(({ field }) => differInNulls(leaf.field, field))) {
        const message = `In one input of a union, a null in "${same.path.join(".")}" stands for an absent key, and in another for null. Nulls are written as the first input means them.`;
        onNotice(sparkNotices.spark_union_of_nulls(message));
      }
    }
  }

  // INSERT gives the rows the marks of its table, and a union that must cast its inputs drops theirs.
  const read = tables.flatMap((table) => leavesOf(fromMarkedSchema(table).fields));
  for (const leaf of leaves) {
    const sources = read.filter(({ path }) => path.join(".") === leaf.path.join("."));
    const isOtherKind = isJson(leaf) ? isPlainText : isJson;
    if ((isJson(leaf) || isPlainText(leaf)) && sources.some(isOtherKind)) {
      throw mixedTextError(leaf, "is JSON text in one place of the query and plain text in another");
    }
  }
}

function differInNulls(left: Field, right: Field): boolean {
  return left.nullable && right.nullable && isAbsentWhenNull(left) !== isAbsentWhenNull(right);
}

/** The schema in which the listed columns hold JSON, and no others do. */
export function withJsonColumns(schema: Schema, list: string): Schema {
  const paths = list.trim() === "" ? [] : parseColumns(list).map((column) => resolvePath(column, schema));
  const texts = leavesOf(schema.fields).filter((leaf) => isJson(leaf) || isPlainText(leaf));

  const listed = paths.flatMap((path) => {
    const found = texts.filter((leaf) => JSON.stringify(leaf.path) === JSON.stringify(path));
    if (found.length === 0)
      throw optionError(`Option "json_columns": "${path.join(".")}" is not a text column.`);
    return found.map(({ field }) => field);
  });

  const jsonMark = textField("", "json").metadata;
  const relabel = (field: Field): Field => {
    if (texts.some((leaf) => leaf.field === field)) {
      const others = [...field.metadata].filter(([key]) => !jsonMark.has(key) && !key.startsWith("ARROW:"));
      return field.clone({ metadata: new Map(listed.includes(field) ? [...others, ...jsonMark] : others) });
    }

    const children = childFields(field.type).map(relabel);
    if (children.length === 0) return field;
    return field.clone({ type: Object.create(field.type, { children: { value: children } }) });
  };
  return new Schema(schema.fields.map(relabel), schema.metadata);
}
