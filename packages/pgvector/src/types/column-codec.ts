import type { Field } from "apache-arrow";
import type { Column } from "../catalog/describe-table.ts";
import type { PostgresType } from "../catalog/describe-types.ts";
import { arrayCodec } from "./array-codec.ts";
import { bitCodec } from "./bit-codec.ts";
import type { Codec } from "./codec.ts";
import { jsonCodec } from "./json-codec.ts";
import { numericCodec } from "./numeric-codec.ts";
import * as scalars from "./scalar-codecs.ts";
import { dateCodec, intervalCodec, timeCodec, timestampCodec } from "./time-codecs.ts";
import { halfvecCodec, sparsevecCodec, vectorCodec } from "./vector-codecs.ts";

/** The length of a text type is stored with 4 added. */
const textLength = (modifier: number) => (modifier < 0 ? undefined : modifier - 4);

/** The types that travel in binary form, each by its name in the catalog. */
const CODECS = new Map<string, (modifier: number) => Codec>(
  Object.entries({
    bool: () => scalars.boolCodec,
    int2: () => scalars.int2Codec,
    int4: () => scalars.int4Codec,
    int8: () => scalars.int8Codec,
    float4: () => scalars.float4Codec,
    float8: () => scalars.float8Codec,
    numeric: numericCodec,
    text: () => scalars.textCodec(),
    enum: () => scalars.textCodec(),
    varchar: (modifier: number) => scalars.textCodec(textLength(modifier)),
    bpchar: (modifier: number) => scalars.textCodec(textLength(modifier), true),
    bytea: () => scalars.byteaCodec,
    uuid: () => scalars.uuidCodec,
    json: () => jsonCodec("json"),
    jsonb: () => jsonCodec("jsonb"),
    date: () => dateCodec,
    time: timeCodec,
    timestamp: (modifier: number) => timestampCodec(modifier),
    timestamptz: (modifier: number) => timestampCodec(modifier, "UTC"),
    interval: intervalCodec,
    bit: (modifier: number) => bitCodec(modifier, false),
    varbit: (modifier: number) => bitCodec(modifier, true),
    vector: vectorCodec,
    halfvec: halfvecCodec,
    sparsevec: sparsevecCodec,
  }),
);

/** How one column travels. */
export interface ColumnCodec {
  codec: Codec;
  /** The server prints and parses its values, because its type has no binary codec here or an option says so. */
  asText: boolean;
}

export function columnCodec({ type, dimensions }: Column, asText: boolean): ColumnCodec {
  const codec = asText ? undefined : binaryCodec(type, dimensions);
  return { codec: codec ?? scalars.textCodec(), asText: !codec };
}

function binaryCodec({ name, modifier, element }: PostgresType, dimensions: number): Codec | undefined {
  if (!element) return CODECS.get(name)?.(modifier);

  const elementCodec = binaryCodec(element, 1);
  return elementCodec && arrayCodec(elementCodec, element.oid, Math.max(dimensions, 1));
}

/** What a field remembers of the column that it was read from, so that a new table gets the same column. */
export interface ColumnOrigin {
  /** The type, as any database declares it. */
  type?: string;
  asText?: boolean;
  /** Its place in the primary key, from 0, and the number of the key's columns. */
  key?: [position: number, count: number];
}

const ORIGIN_KEY = "vecferry:postgres";
const ORIGIN_VERSION = 1;

export function withOrigin(field: Field, origin: ColumnOrigin): Field {
  const text = JSON.stringify({ version: ORIGIN_VERSION, ...origin });
  return field.clone({ metadata: new Map([...field.metadata, [ORIGIN_KEY, text]]) });
}

/** The metadata may come from anyone's file, so what is not well formed is ignored. */
export function originOf({ metadata }: Field): ColumnOrigin {
  try {
    const { version, type, asText, key } = JSON.parse(metadata.get(ORIGIN_KEY) ?? "{}");
    if (version !== ORIGIN_VERSION) return {};

    const isKey = Array.isArray(key) && key.length === 2 && key.every(Number.isInteger);
    return {
      type: typeof type === "string" ? type : undefined,
      asText: asText === true,
      key: isKey ? (key as [number, number]) : undefined,
    };
  } catch {
    return {};
  }
}
