import {
  type ScalarCodec,
  scalarCodec,
  stringifyJson,
  type Value,
  valueError,
  vectors,
} from "@vecferry/core/connector";
import * as arrow from "apache-arrow";
import { postgresNotices } from "../notices.ts";
import { type Codec, copyBytes, writeInt16, writeInt32, writeInt64 } from "./codec.ts";

/** The field for an Arrow type, with core's checks of the values that such a field takes. */
export function checkedAs<T>(type: arrow.DataType, metadata?: Map<string, string>) {
  const field = new arrow.Field("", type, true, metadata);
  const { parse, format } = scalarCodec(field) as ScalarCodec<never>;
  return { field, parse: (value: unknown): T => parse(value), format: format as (checked: T) => Value };
}

const booleans = checkedAs<boolean>(new arrow.Bool());
/** PostgreSQL's own dumps spell booleans as t and f. */
const BOOLEAN_SPELLINGS = new Map<unknown, boolean>([
  ["t", true],
  ["true", true],
  [1, true],
  ["f", false],
  ["false", false],
  [0, false],
]);

export const boolCodec: Codec<boolean> = {
  ...booleans,
  parse: (value) => BOOLEAN_SPELLINGS.get(value) ?? booleans.parse(value),
  read: (bytes, start) => bytes[start] !== 0,
  write: (value, out) => out.text(value ? "\x01" : "\0"),
};

export const int2Codec: Codec<number> = {
  ...checkedAs(new arrow.Int16()),
  read: (bytes, start) => bytes.readInt16BE(start),
  write: (value, out) => writeInt16(out, value),
};

export const int4Codec: Codec<number> = {
  ...checkedAs(new arrow.Int32()),
  read: (bytes, start) => bytes.readInt32BE(start),
  write: (value, out) => writeInt32(out, value),
};

export const int8Codec: Codec<bigint> = {
  ...checkedAs(new arrow.Int64()),
  read: (bytes, start) => bytes.readBigInt64BE(start),
  write: (value, out) => writeInt64(out, value),
};

const singles = checkedAs<number>(new arrow.Float32());
const ROUNDED_TO_REAL = postgresNotices.postgres_value_changed(
  "Numbers held more digits than the type real keeps, so they were rounded.",
);

export const float4Codec: Codec<number> = {
  ...singles,
  parse(value, onNotice) {
    const single = singles.parse(value);
    if (vectors.losesDigitsInFloat32(Number(value)) || (single === 0 && Number(value) !== 0)) {
      onNotice?.(ROUNDED_TO_REAL);
    }
    return single;
  },
  read: (bytes, start) => bytes.readFloatBE(start),
  write(value, out) {
    out.reserve(4);
    out.at = out.bytes.writeFloatBE(value, out.at);
  },
};

export const float8Codec: Codec<number> = {
  ...checkedAs(new arrow.Float64()),
  read: (bytes, start) => bytes.readDoubleBE(start),
  write(value, out) {
    out.reserve(8);
    out.at = out.bytes.writeDoubleBE(value, out.at);
  },
};

export const uuidCodec: Codec<Uint8Array> = {
  ...checkedAs(new arrow.FixedSizeBinary(16), new Map([["ARROW:extension:name", "arrow.uuid"]])),
  read: copyBytes,
  write: (value, out) => out.append(value),
};

const binaries = checkedAs<Uint8Array>(new arrow.Binary());
/** How PostgreSQL prints bytes. No base64 starts with a backslash. */
const HEX_BYTES = /^\\x[0-9a-f]*$/i;

export const byteaCodec: Codec<Uint8Array> = {
  ...binaries,
  parse(value) {
    const isHex = typeof value === "string" && value.length % 2 === 0 && HEX_BYTES.test(value);
    return isHex ? Buffer.from(value.slice(2), "hex") : binaries.parse(value);
  },
  read: copyBytes,
  write: (value, out) => out.append(value),
};

const PADDED = postgresNotices.postgres_value_changed(
  "The type char fills its length, so spaces were added to shorter texts.",
);
const texts = checkedAs<string>(new arrow.Utf8());

/** For `text`, for `varchar` with a `length`, and for `char`, which is `padded` to its length. */
export function textCodec(length?: number, padded = false): Codec<string> {
  return {
    ...texts,
    parse(value, onNotice) {
      if (value instanceof Uint8Array)
        throw valueError("expected text, got bytes; use a column of the type bytea");

      const text = texts.parse(typeof value === "string" ? value : stringifyJson(value as Value));
      if (text.includes("\0")) throw valueError("PostgreSQL's text cannot hold the character NUL; remove it");
      if (length === undefined) return text;

      // The server would cut trailing spaces without an error.
      const characters = text.length > length || padded ? [...text].length : text.length;
      if (characters > length)
        throw valueError(`the text has ${characters} characters, and the column holds ${length}`);
      if (!padded || characters === length) return text;

      onNotice?.(PADDED);
      return text + " ".repeat(length - characters);
    },
    read: copyBytes,
    write: (text, out) => out.text(text),
  };
}
