import { isUtf8 } from "node:buffer";
import { isIPv4, isIPv6, SocketAddress } from "node:net";
import { expected, parseUuid, stringifyJson, suggestion, toJson, valueError } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { quoteText } from "../sql-text.ts";
import { parseEnum } from "./parse-type.ts";
import type { Scalar, TypeOptions } from "./scalar.ts";

const TEXT = { type: new arrow.Utf8(), readAs: "String" };

/** A String that holds text. Any other value is stored as its JSON text. */
export const textString: Scalar = {
  ...TEXT,
  sql: "String",
  blank: "",
  coerce(value) {
    if (value instanceof Uint8Array) return decode(value);

    const json = typeof value === "string" || value instanceof Float32Array ? value : toJson(value);
    return typeof json === "string" ? json : stringifyJson(json);
  },
};

export const binaryString: Scalar = { sql: "String", type: new arrow.Binary(), blank: new Uint8Array(0) };

/** A String that we created to hold JSON, which it keeps more exactly than the JSON type does. */
export const jsonString: Scalar = { ...TEXT, sql: "String", kind: "json", blank: null };

export function textType(name: string, args: readonly string[], options: TypeOptions): Scalar | undefined {
  switch (name) {
    case "String":
      return textString;
    case "FixedString":
      return fixedString(Number(args[0]), options.fixed_string_as === "string");
    case "Enum8":
    case "Enum16":
      return enumType(name, parseEnum(args));
    case "UUID":
      return {
        ...TEXT,
        sql: name,
        blank: "0".repeat(32),
        check: (text: string) => parseUuid(text) ?? refuse("a UUID", text),
      };
    case "IPv4":
      return {
        ...TEXT,
        sql: name,
        blank: "0.0.0.0",
        check: (text: string) => (isIPv4(text) ? text : refuse("an IPv4 address", text)),
        wire: {
          type: new arrow.Uint32(),
          convert: (text: string) => text.split(".").reduce((sum, part) => sum * 256 + Number(part), 0),
        },
      };
    case "IPv6":
      // As text, an address of 16 characters would be taken for its bytes.
      return {
        ...TEXT,
        sql: name,
        blank: "::",
        check: usualIPv6,
        wire: { type: new arrow.FixedSizeBinary(16), convert: ipv6Bytes },
      };
  }
}

function refuse(wanted: string, value: unknown): never {
  throw expected(wanted, value);
}

function decode(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return Buffer.from(bytes).toString();
  throw valueError("the bytes are not UTF-8 text; pass a schema in which the column is binary");
}

/** Shorter text is padded with zero bytes, which a read as text takes off again. */
function fixedString(width: number, asText: boolean): Scalar {
  const sql = `FixedString(${width})`;
  if (asText) return { ...TEXT, sql, blank: "" };

  return {
    sql,
    type: new arrow.FixedSizeBinary(width),
    blank: "",
    coerce(value) {
      if (typeof value !== "string") return value;

      const bytes = Buffer.from(textString.coerce?.(toJson(value)) as string);
      if (bytes.length <= width) return Buffer.concat([bytes], width);
      throw valueError(`the text has ${bytes.length} bytes, and ${sql} holds ${width}`);
    },
  };
}

function enumType(name: string, numbers: Map<string, number>): Scalar {
  const names = [...numbers.keys()];
  return {
    ...TEXT,
    sql: `${name}(${[...numbers].map(([text, number]) => `${quoteText(text)} = ${number}`).join(", ")})`,
    blank: names[0],
    check(text: string) {
      if (numbers.has(text)) return text;
      throw valueError(`${expected("a name of the column's Enum", text).message}.${suggestion(text, names)}`);
    },
    wire: {
      type: new arrow.Int(true, name === "Enum8" ? 8 : 16),
      convert: (text: string) => numbers.get(text) as number,
    },
  };
}

function usualIPv6(text: string): string {
  const address = isIPv4(text) ? `::ffff:${text}` : text;
  if (!isIPv6(address) || address.includes("%")) refuse("an IPv6 address", text);
  return new SocketAddress({ address, family: "ipv6" }).address;
}

function ipv6Bytes(address: string): Uint8Array {
  // URL writes the dotted end of an address as groups too.
  const halves = new URL(`http://[${address}]`).hostname.slice(1, -1).split("::");
  const [head = "", tail = ""] = halves.map((half) =>
    half.replace(/\w+:?/g, (group) => group.replace(":", "").padStart(4, "0")),
  );
  return Buffer.from(head + tail.padStart(32 - head.length, "0"), "hex");
}
