import { expected, valueError } from "./value-error.ts";

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/;

/** The exact text of `unscaled / 10^scale`, with every digit of the scale. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale <= 0) return (unscaled * 10n ** BigInt(-scale)).toString();

  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/**
 * Decimal text as `unscaled / 10^scale`; undefined for other text.
 * @internal
 */
export function splitDecimal(text: string): { unscaled: bigint; scale: number } | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] = DECIMAL.exec(text) ?? [];
  if (whole === "" && fraction === "") return undefined;
  return { unscaled: BigInt(`${sign}${whole}${fraction}`), scale: fraction.length - Number(exponent) };
}

/** The unscaled value of decimal text at `scale`. No digit is ever cut. */
export function parseDecimal(text: string, scale: number): bigint {
  const parts = splitDecimal(text);
  if (!parts) throw expected("a decimal number", text);
  if (parts.scale <= scale) return parts.unscaled * 10n ** BigInt(scale - parts.scale);

  const divisor = 10n ** BigInt(parts.scale - scale);
  if (parts.unscaled % divisor === 0n) return parts.unscaled / divisor;
  throw valueError(`${text} has more than ${scale} decimal places; round it or widen the column`);
}
