import { fieldKind, getKey, isAbsentWhenNull, textField, VecferryError } from "@vecferry/core";
import { DataType, Field, List, Map_, Null, Struct, Timestamp } from "apache-arrow";
import { quoteName } from "../sql-text.ts";
import { jsonFromBinary } from "./binary-json.ts";
import { isVector } from "./conform-value.ts";
import { jsonType } from "./json-type.ts";
import { numberType } from "./number-types.ts";
import { GEO_TYPES, parseElement, parseType } from "./parse-type.ts";
import type { Scalar, TypeOptions } from "./scalar.ts";
import type { FieldNote } from "./table-note.ts";
import { binaryString, jsonString, textString, textType } from "./text-types.ts";
import { timeType } from "./time-types.ts";
import { typedPath } from "./typed-path.ts";

/** A column, or a part of one, with its ClickHouse type understood. */
export interface Column {
  /** Its name in ClickHouse. */
  name: string;
  /** Its type, safe to put in a table definition. */
  sql: string;
  /** The type in which it is read. */
  readAs: string;
  /** ClickHouse can store null in it. */
  nullable: boolean;
  /** It cannot, but the table marks which of its blank values stand for null. */
  markable: boolean;
  /** As a source gives it. */
  field: Field;
  scalar?: Scalar;
  /** Its values have types of their own, so it is read as JSON and cannot be written. */
  dynamic?: boolean;
  /** The table gives it a value when a row has none. */
  hasDefault?: boolean;
  /** The elements of a Tuple, the item of an Array, or the Tuple of a Map's key and value. */
  children: Column[];
}

export interface ColumnOptions extends TypeOptions {
  note?: FieldNote;
  /** The table has null marks, or may be given them. */
  marks?: boolean;
}

/** Versions up to 25.8 cannot send this type in Arrow. */
const NOTHING: Scalar = { sql: "Nothing", readAs: "UInt8", type: new Null(), blank: null };

/** Refuses, by the column's name, a type that has no exact Arrow form. */
export function toColumn(columnName: string, columnType: string, options: ColumnOptions = {}): Column {
  const bytes = options.binary_columns?.includes(columnName);

  function build(name: string, text: string, note: FieldNote = {}, isItem = false): Column {
    const { name: kind, args } = parseType(text);
    const first = args[0] ?? "";

    const make = (
      sql: string,
      readAs: string,
      type: DataType,
      children: Column[],
      scalar?: Scalar,
    ): Column => {
      const markable =
        options.marks === true && (scalar ? isItem && DataType.isFloat(type) : name !== "entries" || !isItem);
      const kept = scalar?.kind ? textField(name, scalar.kind).metadata : [];
      const metadata = new Map([...kept, ...Object.entries(note.metadata ?? {})]);
      const bare = new Field(note.name ?? name, type, false, metadata);
      const field = bare.clone({ nullable: markable || isAbsentWhenNull(bare) || scalar === NOTHING });
      return { name, sql, readAs, nullable: false, markable, field, scalar, children };
    };
    const child = (own: string, type: string, item = false) =>
      build(own, type, getKey(note.children ?? {}, own), item);

    const geo = getKey(GEO_TYPES, kind);
    if (geo) return { ...build(name, geo, note), sql: kind };

    switch (kind) {
      case "Nullable": {
        const inner = build(name, first, note);
        const [sql, readAs] = [`Nullable(${inner.sql})`, `Nullable(${inner.readAs})`];
        return {
          ...inner,
          sql,
          readAs,
          nullable: true,
          markable: false,
          field: inner.field.clone({ nullable: true }),
        };
      }
      case "LowCardinality": {
        const inner = build(name, first, note, isItem);
        return { ...inner, sql: `LowCardinality(${inner.sql})` };
      }
      case "SimpleAggregateFunction":
        return build(name, args[1] ?? "", note, isItem);
      case "Nested":
        return build(name, `Array(Tuple(${args.join(", ")}))`, note);
      case "QBit": {
        const list = build(name, `Array(${first})`, note);
        return { ...list, sql: `QBit(${[list.children[0]?.sql, ...args.slice(1).map(Number)].join(", ")})` };
      }
      case "Array": {
        const item = child("item", first, true);
        return make(`Array(${item.sql})`, `Array(${item.readAs})`, new List(item.field), [item]);
      }
      case "Map": {
        const entries = child("entries", `Tuple(key ${first}, value ${args[1]})`, true);
        const spell = (form: "sql" | "readAs") =>
          `Map(${entries.children.map((part) => part[form]).join(", ")})`;
        return make(spell("sql"), spell("readAs"), new Map_(entries.field), [entries]);
      }
      case "JSON": {
        const json = jsonType(args, options, (type) => {
          const pathOptions = {
            ...options,
            note: undefined,
            marks: false,
            fixed_string_as: "string",
          } as const;
          // A path of any other type is left to the server.
          const isChecked = !/\b(Dynamic|Variant|JSON|Time|Time64|\w*AggregateFunction)\b/.test(type);
          return isChecked
            ? typedPath(toColumn(columnName, type, { ...pathOptions, binary_columns: [] }), pathOptions)
            : undefined;
        });
        return make(json.sql, "String", json.type, [], json);
      }
      case "Tuple": {
        const elements = args.map(parseElement);
        const members = elements.map((element, at) => child(element.name ?? String(at + 1), element.type));
        const label = (at: number) =>
          elements[at]?.name === undefined ? "" : `${quoteName(elements[at].name)} `;
        const spell = (form: "sql" | "readAs") =>
          `Tuple(${members.map((part, at) => label(at) + part[form]).join(", ")})`;
        return make(spell("sql"), spell("readAs"), new Struct(members.map(({ field }) => field)), members);
      }
    }

    const plain =
      kind === "Nothing"
        ? NOTHING
        : (numberType(kind, args, options) ?? timeType(kind, args) ?? textType(kind, args, options));
    if (!plain) throw unsupportedType(columnName, kind);

    const scalar = withNote(plain, bytes && plain === textString ? { as: "binary" } : note);
    return make(scalar.sql, scalar.readAs ?? scalar.sql, scalar.type, [], scalar);
  }

  if (!/^(Dynamic|Variant)\b/.test(columnType)) return build(columnName, columnType, options.note);

  const metadata = Object.fromEntries(textField(columnName, "json").metadata);
  const scalar = { ...jsonString, fromBinary: jsonFromBinary(columnType) };
  return { ...build(columnName, "String", { metadata }), scalar, dynamic: true };
}

function withNote(scalar: Scalar, { as, metadata }: FieldNote): Scalar {
  if (DataType.isTimestamp(scalar.type) && as === "naive") {
    return {
      ...scalar,
      type: new Timestamp(scalar.type.unit),
      wire: scalar.wire ?? { type: scalar.type, convert: BigInt },
    };
  }
  if (scalar !== textString) return scalar;
  if (as === "binary") return binaryString;

  const kind = fieldKind(new Field("", scalar.type, true, new Map(Object.entries(metadata ?? {}))));
  if (kind === "json" || kind === "rest") return jsonString;
  return kind ? { ...scalar, coerce: undefined } : scalar;
}

function unsupportedType(column: string, type: string): VecferryError {
  const remedy =
    type === "AggregateFunction"
      ? "select finalizeAggregation() of it in a query"
      : "cast it to another type in a query";
  return new VecferryError(
    "unsupported",
    `Column "${column}" has the unsupported type ${type}; leave it out, or ${remedy}.`,
    { column },
  );
}

/** Whether a column has a list of floats in it, as a vector is. */
export function holdsFloatList(column: Column): boolean {
  return isVector(column) || column.children.some(holdsFloatList);
}
