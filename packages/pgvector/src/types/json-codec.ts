import {
  type NoticeHandler,
  parseJson,
  stringifyJson,
  textField,
  type Value,
  VecferryError,
  valueError,
} from "@vecferry/core/connector";
import { type Codec, copyBytes } from "./codec.ts";
import { NEGATIVE_ZERO_LOST, plainDigits } from "./numeric-codec.ts";

/** JSON that is passed on as its text, which is quicker than parsing it and keeps every digit of every number. */
export class JsonText {
  constructor(readonly text: string) {}
}

/** The binary form of `jsonb` is this version number and then the text. */
const JSONB_VERSION = "\x01";

/** Finds most text that needs a closer look: an exponent, a negative zero or an escaped NUL. */
const MAY_CHANGE = /\d[eE][+-]?\d|-0\.0+(?!\d)|\\u0000/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const ESCAPE = /\\u0000|\\./g;

export function jsonCodec(type: "json" | "jsonb"): Codec<string> {
  const prefix = type === "jsonb" ? JSONB_VERSION : "";

  return {
    field: textField("", "json"),
    read: (bytes, start, end) => copyBytes(bytes, start + prefix.length, end),
    parse(value, onNotice) {
      const text = value instanceof JsonText ? value.text : stringifyJson(value as Value);
      if (type === "json" || !MAY_CHANGE.test(text)) return text;
      return text.replace(STRING_OR_NUMBER, (token) => forJsonb(token, onNotice));
    },
    write(text, out) {
      out.text(prefix);
      out.text(text);
    },
    format(text) {
      try {
        return parseJson(text);
      } catch (error) {
        throw valueError(`the text is not JSON: ${VecferryError.from(error).message}`);
      }
    },
  };
}

/** A string or number of JSON text, as `jsonb` must be given it to keep its value. */
function forJsonb(token: string, onNotice: NoticeHandler | undefined): string {
  if (token.startsWith('"')) {
    if (!token.match(ESCAPE)?.includes("\\u0000")) return token;
    throw valueError("jsonb cannot hold the character NUL; remove it, or use a column of the type json");
  }
  if (!/[.eE]/.test(token)) return token;

  // `jsonb` prints no exponents, so the float 1e21 would come back as an integer.
  const digits = plainDigits(token);
  if (token.startsWith("-") && !digits.startsWith("-")) onNotice?.(NEGATIVE_ZERO_LOST);
  return digits.includes(".") ? digits : `${digits}.0`;
}
