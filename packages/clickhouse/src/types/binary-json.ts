// ClickHouse prints JSON, Dynamic and Variant values according to the user's settings: it may quote 64-bit integers,
// and it prints times without their zone. A `readonly=1` user cannot change that. So these values are read in
// RowBinary, which no such setting affects, and are turned into JSON text here.
//
// The text is built with one character for each byte. That spares decoding and encoding every string, and it leaves
// bytes that are not UTF-8 for the reader's own check to find.
import { SocketAddress } from "node:net";
import { buildData, getKey, type Stored, scalarCodec, sliceReader, VecferryError } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { BinaryInput, readTypeName } from "./binary-input.ts";
import { GEO_TYPES, parseElement, parseEnum, parseJsonPaths, parseType } from "./parse-type.ts";

/** Reads one value and gives its JSON text. */
type ValueReader = (input: BinaryInput) => string;

/** Turns a column of RowBinary values of a type into one of JSON text. */
export function jsonFromBinary(type: string): (data: arrow.Data) => arrow.Data {
  return (data) => {
    const [readValue, readBytes] = [readerFor(type), sliceReader(data, true)];
    const cells = Array.from({ length: data.length }, (_, index) =>
      data.getValid(index)
        ? Buffer.from(readValue(new BinaryInput(readBytes(index) as Uint8Array)), "latin1")
        : null,
    );
    return buildData(new arrow.Binary(), cells).clone(new arrow.Utf8());
  };
}

const readers = new Map<string, ValueReader>();

function readerFor(type: string): ValueReader {
  let reader = readers.get(type);
  if (!reader) {
    reader = containerReader(type) ?? scalarReader(type);
    if (readers.size >= 1000) readers.clear();
    readers.set(type, reader);
  }
  return reader;
}

const asBytes = (text: string) => Buffer.from(text).toString("latin1");

function times(count: number, read: () => string): string {
  return Array.from({ length: count }, read).join(",");
}

function containerReader(type: string): ValueReader | undefined {
  const { name, args } = parseType(type);
  const first = args[0] ?? "";

  switch (name) {
    case "JSON":
      return objectReader(args);
    case "Dynamic":
      return (input) => readerFor(readTypeName(input))(input);
    case "Variant":
      return (input) => readerFor(args[input.byte()] ?? "Nothing")(input);
    case "LowCardinality":
      return readerFor(first);
    case "SimpleAggregateFunction":
      return readerFor(args[1] ?? "");
    case "Nested":
      return readerFor(`Array(Tuple(${args.join(", ")}))`);
    case "Nullable": {
      const read = readerFor(first);
      return (input) => (input.byte() ? "null" : read(input));
    }
    case "QBit":
    case "Array": {
      const read = readerFor(first);
      return (input) => `[${times(input.varint(), () => read(input))}]`;
    }
    case "Map": {
      const [readKey, readItem] = args.map(readerFor) as [ValueReader, ValueReader];
      const quoted = (key: string) => (key.startsWith('"') ? key : JSON.stringify(key));
      return (input) => `{${times(input.varint(), () => `${quoted(readKey(input))}:${readItem(input)}`)}}`;
    }
    case "Tuple": {
      const members = args.map(parseElement).map((element) => ({
        label: element.name === undefined ? "" : `${JSON.stringify(asBytes(element.name))}:`,
        read: readerFor(element.type),
      }));
      const [open, close] = members[0]?.label ? "{}" : "[]";
      return (input) => `${open}${members.map(({ label, read }) => label + read(input))}${close}`;
    }
  }

  const geo = getKey(GEO_TYPES, name);
  return geo === undefined ? undefined : readerFor(geo);
}

type Tree = Map<string, Tree | string>;

/** A JSON value is a list of dotted paths with their values, in no fixed order. */
function objectReader(args: readonly string[]): ValueReader {
  const typed = new Map([...parseJsonPaths(args).typed].map(([path, type]) => [asBytes(path), type]));

  return (input) => {
    const entries = Array.from({ length: input.varint() }, () => {
      const path = input.text("latin1");
      return [path, readerFor(typed.get(path) ?? "Dynamic")(input)] as const;
    });
    entries.sort(([left], [right]) => (left < right ? -1 : 1));

    const root: Tree = new Map();
    for (const [path, value] of entries) addPath(root, path, value);
    return treeText(root);
  };
}

/** If `a` has a value of its own, `a.b` stays one key, so that neither value is lost. */
function addPath(tree: Tree, path: string, value: string): void {
  const dot = path.indexOf(".");
  const key = path.slice(0, dot);
  const branch = dot < 0 ? value : (tree.get(key) ?? new Map());

  if (typeof branch === "string") tree.set(path, value);
  else addPath(tree.set(key, branch).get(key) as Tree, path.slice(dot + 1), value);
}

function treeText(tree: Tree): string {
  const members = [...tree].map(
    ([key, value]) => `${JSON.stringify(key)}:${typeof value === "string" ? value : treeText(value)}`,
  );
  return `{${members}}`;
}

/** Gives a value of an Arrow type as the JSON string that vecferry writes for it everywhere else. */
function formatterOf(type: arrow.DataType): (stored: Stored) => string {
  const { format } = scalarCodec(new arrow.Field("", type));
  return (stored) => `"${format(stored)}"`;
}

function scalarReader(type: string): ValueReader {
  const { name, args } = parseType(type);
  const number = Number(args[0]);

  const [, unsigned, bits] = /^(U?)Int(\d+)$/.exec(name) ?? [];
  if (bits) return (input) => String(input.integer(Number(bits) / 8, !unsigned));
  if (name.startsWith("Interval")) return readerFor("Int64");

  switch (name) {
    case "Nothing":
      return () => "null";
    case "Bool":
      return (input) => String(input.byte() !== 0);
    case "String":
      return (input) => JSON.stringify(input.text("latin1"));
    case "FixedString":
      return (input) => JSON.stringify(input.take(number).toString("latin1"));
    case "Float64":
      return (input) => floatText(input.take(8).readDoubleLE());
    case "Float32":
      return (input) => floatText(shortestFloat32(input.take(4).readFloatLE()));
    case "BFloat16":
      return (input) =>
        floatText(shortestFloat32(Buffer.concat([Buffer.alloc(2), input.take(2)]).readFloatLE()));
    case "Decimal": {
      const format = formatterOf(new arrow.Decimal(Number(args[1]), 76, 256));
      return (input) => format(input.integer(decimalBytes(number), true));
    }
    case "Date":
    case "Date32": {
      const format = formatterOf(new arrow.DateDay());
      return (input) => format(Number(name === "Date" ? input.integer(2, false) : input.integer(4, true)));
    }
    case "DateTime":
    case "DateTime64": {
      const unit = name === "DateTime" ? 0 : Math.ceil(number / 3);
      const format = formatterOf(new arrow.Timestamp(unit, "UTC"));
      if (name === "DateTime") return (input) => format(input.integer(4, false));
      return (input) => format(input.integer(8, true) * 10n ** BigInt(unit * 3 - number));
    }
    case "Enum8":
    case "Enum16": {
      const names = new Map([...parseEnum(args)].map(([text, value]) => [BigInt(value), asBytes(text)]));
      return (input) => JSON.stringify(names.get(input.integer(name === "Enum8" ? 1 : 2, true)) ?? null);
    }
    case "UUID":
      return (input) => {
        const hex = Buffer.from(input.take(16)).swap64().toString("hex");
        return `"${hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")}"`;
      };
    case "IPv4":
      return (input) => `"${[...input.take(4)].reverse().join(".")}"`;
    case "IPv6":
      return (input) => {
        const address = input
          .take(16)
          .toString("hex")
          .replace(/.{4}(?=.)/g, "$&:");
        return `"${new SocketAddress({ address, family: "ipv6" }).address}"`;
      };
  }

  return () => {
    throw new VecferryError(
      "unsupported",
      `A JSON, Dynamic or Variant column holds a value of the type ${name}; select toJSONString() of that column in a query.`,
    );
  };
}

export function decimalBytes(precision: number): number {
  return precision <= 9 ? 4 : precision <= 18 ? 8 : precision <= 38 ? 16 : 32;
}

/** JSON has no NaN or infinity, so these are strings, as ClickHouse prints them. */
function floatText(value: number): string {
  if (Number.isNaN(value)) return '"nan"';
  if (!Number.isFinite(value)) return value > 0 ? '"inf"' : '"-inf"';
  if (Object.is(value, -0)) return "-0.0";
  return Math.abs(value) < 2 ** 53 ? String(value) : value.toExponential();
}

function shortestFloat32(value: number): number {
  for (let digits = 1; digits <= 9 && value !== 0; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}
