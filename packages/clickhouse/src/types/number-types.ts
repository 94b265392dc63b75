import { valueError } from "@vecferry/core";
import * as arrow from "apache-arrow";
import type { Scalar, TypeOptions } from "./scalar.ts";

const DECIMAL_DIGITS: Record<string, number> = {
  Decimal32: 9,
  Decimal64: 18,
  Decimal128: 38,
  Decimal256: 76,
};

export function numberType(name: string, args: readonly string[], options: TypeOptions): Scalar | undefined {
  const [, unsigned, bits] = /^(U?)Int(8|16|32|64|128|256)$/.exec(name) ?? [];
  if (bits) return integerType(name, Number(bits), !unsigned);

  const digits = Object.hasOwn(DECIMAL_DIGITS, name) && DECIMAL_DIGITS[name];
  if (digits) return decimalType(digits, Number(args[0]));

  switch (name) {
    case "Bool":
      return {
        sql: name,
        type: new arrow.Bool(),
        blank: false,
        coerce: (value) => (value === 0 || value === 1 ? value === 1 : value),
      };
    case "Float32":
      return { sql: name, type: new arrow.Float32(), blank: 0 };
    case "Float64":
      return { sql: name, type: new arrow.Float64(), blank: 0 };
    case "BFloat16":
      return {
        sql: name,
        type: new arrow.Float32(),
        blank: 0,
        readAs: "Float32",
        check: (value: number) => toBFloat16(value, options),
      };
    case "Decimal":
      return decimalType(Number(args[0] ?? 10), Number(args[1] ?? 0));
  }
}

function integerType(sql: string, bits: number, signed: boolean): Scalar {
  const coerce = (value: unknown) => (typeof value === "boolean" ? Number(value) : value);
  if (bits <= 64) return { sql, type: new arrow.Int(signed, bits as 64), blank: 0, coerce };

  const wrap = signed ? BigInt.asIntN : BigInt.asUintN;
  return {
    sql,
    type: new arrow.Utf8(),
    kind: "integer",
    blank: 0,
    readAs: "String",
    coerce,
    check(digits: string) {
      if (wrap(bits, BigInt(digits)) === BigInt(digits)) return digits;
      throw valueError(`${digits} is outside the range of ${sql}`);
    },
    // As text, a number with as many digits as the type has bytes would be taken for those bytes.
    wire: {
      type: new arrow.FixedSizeBinary(bits / 8),
      convert(digits: string) {
        const hex = BigInt.asUintN(bits, BigInt(digits)).toString(16);
        return Buffer.from(hex.padStart(bits / 4, "0"), "hex").reverse();
      },
    },
  };
}

function decimalType(precision: number, scale: number): Scalar {
  const wide = precision > 38;
  return {
    sql: `Decimal(${precision}, ${scale})`,
    type: new arrow.Decimal(scale, precision, wide ? 256 : 128),
    blank: 0,
    readAs: `Decimal(${wide ? 76 : 38}, ${scale})`,
  };
}

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/** A BFloat16 is the upper half of a Float32. The server drops the lower half; we round to nearest, if asked. */
function toBFloat16(value: number, { round_bfloat16: round, onChange }: TypeOptions): number {
  float[0] = value;
  const bits = floatBits[0] as number;
  if ((bits & 0xffff) === 0 || Number.isNaN(value)) return value;
  if (!round)
    throw valueError(`${value} has more digits than a BFloat16; set round_bfloat16=true to round it`);

  onChange?.("float_rounded");
  floatBits[0] = (bits + 0x7fff + ((bits >>> 16) & 1)) & 0xffff0000;
  if (Number.isFinite(float[0])) return float[0];
  throw valueError(`${value} is outside the range of BFloat16`);
}
