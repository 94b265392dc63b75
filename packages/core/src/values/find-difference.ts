import { stringifyJson } from "./stringify-json.ts";
import { isList } from "./to-json.ts";
import { float, getKey, isRecord, type Value, WholeFloat } from "./value.ts";

export interface DifferenceOptions {
  /** Whether two floats at `path` count as equal. By default their bits must be. */
  sameFloat?: (expected: number, actual: number, path: readonly string[]) => boolean;
  /** An absent key equals null, as it must where one side has a fixed schema. */
  absentIsNull?: boolean;
  /** `1` equals `1.0`, as it must where one side keeps both in one column. */
  wholeIsInteger?: boolean;
}

/** Describes the first place where two values differ; undefined when they do not. Key order is free. */
export function findDifference(
  expected: Value | undefined,
  actual: Value | undefined,
  options: DifferenceOptions = {},
  path: readonly string[] = [],
): string | undefined {
  if (isRecord(expected) && isRecord(actual)) {
    for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
      const found = findDifference(getKey(expected, key), getKey(actual, key), options, [...path, key]);
      if (found) return found;
    }
    return undefined;
  }

  if (isList(expected) && isList(actual)) return listDifference(expected, actual, options, path);
  if (sameScalar(expected, actual, options, path)) return undefined;
  return `${path.join(".") || "value"}: expected ${show(expected)}, found ${show(actual)}`;
}

function listDifference(
  expected: ArrayLike<unknown>,
  actual: ArrayLike<unknown>,
  options: DifferenceOptions,
  path: readonly string[],
): string | undefined {
  if (expected.length !== actual.length) {
    return `${path.join(".")}: expected ${expected.length} elements, found ${actual.length}`;
  }

  const bothFloats = holdsFloats(expected) && holdsFloats(actual);
  const sameFloat = options.sameFloat ?? sameBits;

  for (let index = 0; index < expected.length; index++) {
    const [left, right] = [expected[index] as number, actual[index] as number];
    if (bothFloats && (sameBits(left, right) || sameFloat(left, right, path))) continue;

    const found = findDifference(element(expected, index), element(actual, index), options, path);
    if (found) return `${found} (element ${index})`;
  }
  return undefined;
}

const sameBits: (left: unknown, right: unknown) => boolean = Object.is;

function holdsFloats(list: ArrayLike<unknown>): boolean {
  return list instanceof Float32Array || list instanceof Float64Array;
}

function element(list: ArrayLike<unknown>, index: number): Value {
  return holdsFloats(list) ? float(list[index] as number) : (list[index] as Value);
}

function floatOf(value: Value | undefined): number | undefined {
  if (value instanceof WholeFloat) return value.value;
  return typeof value === "number" && !Number.isSafeInteger(value) ? value : undefined;
}

function sameScalar(
  expected: Value | undefined,
  actual: Value | undefined,
  options: DifferenceOptions,
  path: readonly string[],
): boolean {
  if (sameBits(expected, actual)) return true;
  if (options.absentIsNull && (expected ?? null) === null && (actual ?? null) === null) return true;

  const [left, right] = [floatOf(expected), floatOf(actual)];
  if (left !== undefined && right !== undefined) {
    return sameBits(left, right) || (options.sameFloat?.(left, right, path) ?? false);
  }

  const [whole, other] = left === undefined ? [right, expected] : [left, actual];
  if (!options.wholeIsInteger || whole === undefined || !Number.isInteger(whole)) return false;
  return (typeof other === "number" || typeof other === "bigint") && BigInt(whole) === BigInt(other);
}

function show(value: Value | undefined): string {
  const text = value === undefined ? "nothing" : stringifyJson(value, { nonFinite: true });
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}
