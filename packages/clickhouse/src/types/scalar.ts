import type { Stored, VectorEncoding } from "@vecferry/core";
import type { Data, DataType } from "apache-arrow";

/** How one scalar type of ClickHouse is read, checked and sent. */
export interface Scalar {
  /** The type as a table definition has it. It is rebuilt from its parts, so it is safe in SQL. */
  sql: string;
  /** The Arrow type that a source gives. */
  type: DataType;
  kind?: "json" | "integer";
  /** What the server's own default reads as. */
  blank: unknown;

  /** The type that a read casts to, where Arrow would lose something or differs between server versions. */
  readAs?: string;
  /** Turns a column of `readAs` into one of `type`, where the layouts differ. */
  fromWire?(data: Data): Data;
  /** The type is read in RowBinary, and this turns a column of that into one of `type`. */
  fromBinary?(data: Data): Data;

  /** Brings a value that is merely spelt otherwise into the form that `type` takes. */
  coerce?(value: unknown): unknown;
  /** Throws a value error for what the server would change, and otherwise gives what it will read back as. */
  check?(stored: never): Stored;
  /** The Arrow type that an insert sends, if not `type`, and the conversion of a checked value to it. */
  wire?: { type: DataType; convert(stored: never): Stored };
}

/** The choices that change how a type is handled. */
export interface TypeOptions {
  fixed_string_as?: "binary" | "string";
  binary_columns?: readonly string[];
  null_as_default?: boolean;
  round_bfloat16?: boolean;
  vector_encoding?: VectorEncoding;
  /** The server is older than 25.8, and its JSON type converts the items of a mixed list. */
  oneTypePerJsonList?: boolean;
  /** Called for each value that will not read back as it was given. */
  onChange?(change: ValueChange): void;
}

export type ValueChange =
  "null_replaced" | "float_rounded" | "json_filled" | "json_skipped" | "json_whole_float";
