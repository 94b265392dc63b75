// Decides from a row group's statistics that none of its rows can meet a filter. In any doubt the group is read.
import {
  type ColumnPath,
  type Comparison,
  childFields,
  columnReader,
  compileFilters,
  type Filter,
  fieldKind,
  type Literal,
  momentOf,
  resolvePath,
  sameLayout,
  type Value,
} from "@vecferry/core";
import { Data, DataType, type Field, Schema } from "apache-arrow";
import type { Footer } from "./footer.ts";
import { CHUNK, CHUNK_META, PHYSICAL, ROW_GROUP, STATISTICS } from "./format-ids.ts";
import { leafLayout } from "./leaf-layout.ts";
import type { ColumnNode, Leaf } from "./schema-tree.ts";
import type { ThriftStruct } from "./thrift.ts";
import { ValueBuffer } from "./value-buffer.ts";

/** What the statistics say about one column of one row group. */
interface Summary {
  field: Field;
  noNulls: boolean;
  onlyNulls: boolean;
  /** Whether the comparison surely holds for a bound. The bounds may be wider than the values. */
  holds(bound: "min" | "max", op: Comparison, literal: Literal): boolean;
}

const OPPOSITE: Record<Comparison, Comparison> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** Makes a test of whether a row group can be left unread. `schema` is the one in which the filters are applied. */
export function rowGroupTest(
  footer: Footer,
  schema: Schema,
  filters: readonly Filter[],
): (group: ThriftStruct) => boolean {
  return (group) => {
    const summaryOf = (column: ColumnPath) => {
      const node = comparableColumn(footer, schema, resolvePath(column, schema));
      return node && summarize(node, group, footer);
    };
    return filters.some((filter) => rulesOut(filter, false, summaryOf));
  };
}

function rulesOut(
  filter: Filter,
  negated: boolean,
  summaryOf: (column: ColumnPath) => Summary | undefined,
): boolean {
  if (filter.op === "not") return rulesOut(filter.filter, !negated, summaryOf);
  if ("filters" in filter) {
    const each = (inner: Filter) => rulesOut(inner, negated, summaryOf);
    return (filter.op === "and") === negated ? filter.filters.every(each) : filter.filters.some(each);
  }

  const summary = summaryOf(filter.column);
  if (!summary) return false;
  if (filter.op === "is_null" || filter.op === "is_not_null") {
    return (filter.op === "is_null") === negated ? summary.onlyNulls : summary.noNulls;
  }
  if (summary.onlyNulls) return true;

  // The bounds leave out NaN, which meets `!=` and the negation of every other comparison.
  if (DataType.isFloat(summary.field.type) && negated !== (filter.op === "!=")) return false;

  switch (filter.op) {
    case "in":
      return negated
        ? filter.values.some((value) => isImpossible(summary, "!=", value))
        : filter.values.every((value) => isImpossible(summary, "=", value));
    case "starts_with":
      return !negated && DataType.isUtf8(summary.field.type) && summary.holds("max", "<", filter.value);
    case "ends_with":
    case "contains":
    case "like":
      return false;
    default:
      return (
        "value" in filter && isImpossible(summary, negated ? OPPOSITE[filter.op] : filter.op, filter.value)
      );
  }
}

function isImpossible({ holds }: Summary, op: Comparison, literal: Literal): boolean {
  if (op === "=") return holds("min", ">", literal) || holds("max", "<", literal);
  if (op === "!=") return holds("min", "=", literal) && holds("max", "=", literal);
  return holds(op[0] === "<" ? "min" : "max", OPPOSITE[op], literal);
}

/** The leaf column at a path, if the filter will see its values just as the file has them. */
function comparableColumn(footer: Footer, schema: Schema, path: readonly string[]): ColumnNode | undefined {
  let [nodes, fields]: [ColumnNode[], Field[]] = [footer.columns, schema.fields];
  let node: ColumnNode | undefined;
  let field: Field | undefined;

  for (const name of path) {
    node = nodes.find((each) => each.field.name === name);
    field = fields.find((each) => each.name === name);
    if (!node || !field) return undefined;

    const isStruct = DataType.isStruct(node.field.type) && DataType.isStruct(field.type);
    [nodes, fields] = isStruct ? [node.children, childFields(field.type)] : [[], []];
  }
  const isPlain = node && field && node.children.length === 0 && !fieldKind(field);
  return isPlain && sameLayout((node as ColumnNode).field, field as Field) ? node : undefined;
}

function summarize({ field, leaves }: ColumnNode, group: ThriftStruct, footer: Footer): Summary | undefined {
  const leaf = leaves[0] as Leaf;
  const statistics = group
    .structs(ROW_GROUP.columns)
    [leaf.index]?.struct(CHUNK.meta)
    ?.struct(CHUNK_META.statistics);
  if (!statistics || DataType.isNull(field.type)) return undefined;

  const nulls = statistics.integer(STATISTICS.nulls);
  const [min, max] = [statistics.bytes(STATISTICS.min), statistics.bytes(STATISTICS.max)];
  const holds =
    min && max && footer.ordered[leaf.index] ? boundsTest(field, leaf, { min, max }) : () => false;
  return { field, holds, noNulls: nulls === 0, onlyNulls: nulls === group.count(ROW_GROUP.rows) };
}

function boundsTest(field: Field, leaf: Leaf, bounds: { min: Buffer; max: Buffer }): Summary["holds"] {
  const type: DataType = field.type;

  // A bound of text may be cut inside a character, so it is compared as bytes. Times in text have another order.
  if (DataType.isUtf8(type)) {
    return (bound, op, literal) =>
      typeof literal === "string" &&
      literal.isWellFormed() &&
      momentOf(literal) === undefined &&
      compileFilters([{ op, column: ["order"], value: 0 }])({
        order: bounds[bound].compare(Buffer.from(literal)),
      });
  }

  const isOrdered = [
    DataType.isInt,
    DataType.isFloat,
    DataType.isBool,
    DataType.isDecimal,
    DataType.isDate,
    DataType.isTimestamp,
  ];
  if (!isOrdered.some((is) => is(type)) || leaf.physical === PHYSICAL.int96) return () => false;

  const values = { min: boundValue(field, leaf, bounds.min), max: boundValue(field, leaf, bounds.max) };
  if (Object.values(values).some((value) => value === null || Number.isNaN(value))) return () => false;

  const schema = new Schema([field.clone({ name: "bound" })]);
  return (bound, op, value) =>
    compileFilters([{ op, column: ["bound"], value }], schema)({ bound: values[bound] });
}

/** Null for a bound that is no value of the column's type. */
function boundValue(field: Field, leaf: Leaf, bytes: Buffer): Value {
  if (leaf.width > 0 && bytes.length !== leaf.width) return null;

  try {
    const values = new ValueBuffer(leaf.width, bytes.length);
    values.add(bytes, 0, bytes.length);
    const buffers = [...leafLayout(field, leaf, values, undefined), new Uint8Array(0)];
    return columnReader(field, new Data(field.type, 0, 1, 0, buffers as never))(0);
  } catch {
    return null;
  }
}
