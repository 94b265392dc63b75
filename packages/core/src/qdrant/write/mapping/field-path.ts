import { resolvePath } from "../../../schema/column-path.ts";
import { parseJson } from "../../../values/parse-json.ts";
import { memberOf } from "../../../values/plain-value.ts";
import { float, getKey, isRecord, type Row, setKey } from "../../../values/value.ts";
import { unwrap } from "./to-vector.ts";

/** What a `*_field` option names: a column, or a place inside one such as `response.data.0.embedding`. */
export class FieldPath {
  /** The column that the value is in, and then the keys and list positions that lead to it. */
  readonly steps: readonly [string, ...string[]];

  /** `columns` are those that the rows are known to have. A header may be in another case than the option. */
  constructor(
    readonly name: string,
    columns: readonly string[],
  ) {
    const spelt = (wanted: string) => {
      const alike = columns.filter((column) => column.toLowerCase() === wanted.toLowerCase());
      return alike.length === 1 ? alike[0] : alike.find((column) => column === wanted);
    };

    // A column's own name may have dots, so the longest one that fits is taken.
    const names = spelt(name) === undefined ? resolvePath(name) : [name];
    const heads = names.map((_, at) => spelt(names.slice(0, at + 1).join(".")));
    const last = Math.max(
      heads.findLastIndex((head) => head !== undefined),
      0,
    );
    this.steps = [heads[last] ?? (names[0] as string), ...names.slice(last + 1)];
    if (this.steps.length === 1) this.name = this.steps[0];
  }

  get column(): string {
    return this.steps[0];
  }

  get isNested(): boolean {
    return this.steps.length > 1;
  }

  /** It is undefined if the row has no such place. */
  read(row: Row): unknown {
    // Rows without a schema may bring a column of the whole name at any time, and it wins.
    if (Object.hasOwn(row, this.name)) return memberOf(row, this.name);
    if (!this.isNested) return undefined;

    let value: unknown = row;
    for (const step of this.steps) {
      const holder = container(value);
      if (!holder || !holds(holder, step)) return value === null ? null : undefined;
      value = memberOf(holder, step);
    }
    return value;
  }

  /** The row without the nested value, and without the objects and lists that held nothing else. */
  removeFrom(row: Row): Row {
    if (!this.isNested || getKey(row, this.name) !== undefined) return row;
    return (without(row, this.steps) ?? {}) as Row;
  }
}

/** A path also leads into JSON text, which is how CSV files and many tables hold an object. */
function container(given: unknown): object | undefined {
  let value = given instanceof Map ? Object.fromEntries(given) : isRecord(given) ? given : unwrap(given);
  if (value instanceof Float32Array || value instanceof Float64Array) return Array.from(value, float);
  try {
    if (typeof value === "string") value = parseJson(value);
  } catch {
    return undefined;
  }
  return isRecord(value) || Array.isArray(value) ? value : undefined;
}

function holds(holder: object, step: string): boolean {
  return Object.hasOwn(holder, step) && (!Array.isArray(holder) || step !== "length");
}

/** It gives undefined when nothing is left. */
function without(value: unknown, [step, ...further]: readonly string[]): unknown {
  if (step === undefined) return undefined;
  const holder = container(value);
  if (!holder || !holds(holder, step)) return value;

  const remainder = without(memberOf(holder, step), further);
  if (remainder === undefined && Object.keys(holder).length === 1) return undefined;

  // The other elements of a list keep their positions.
  if (Array.isArray(holder))
    return holder.map((_, at) => (String(at) === step ? (remainder ?? null) : memberOf(holder, at)));

  const copy: Record<string, unknown> = {};
  for (const key of Object.keys(holder)) {
    const member = key === step ? remainder : memberOf(holder, key);
    if (member !== undefined) setKey(copy, key, member);
  }
  return copy;
}
