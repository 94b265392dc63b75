import { createSchemaInferrer, fieldKind, textField, type Value } from "@vecferry/core";
import { Bool, DateDay, Field, Utf8 } from "apache-arrow";
import {
  booleanOf,
  commaNumberOf,
  isAbbreviatedVector,
  isIsoDate,
  NULL_WORD,
  nestedOf,
  numberOf,
} from "./cell-value.ts";
import type { Cell } from "./split-cells.ts";

/** How the cells of a column are read. */
export const READINGS = {
  number: numberOf,
  commaNumber: commaNumberOf,
  boolean: booleanOf,
  date: (text: string) => (isIsoDate(text) ? text : undefined),
  nested: nestedOf,
  text: (text: string) => text,
} satisfies Record<string, (text: string) => Value | undefined>;

export type Reading = keyof typeof READINGS;

/** `1,234` and `1.234` are a fraction in one country and a thousand in another. */
const THOUSANDS_OR_FRACTION = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** Narrows down the readings that fit every cell of a column. */
export class ColumnGuess {
  private readonly fitting = new Map(
    (["number", "commaNumber", "boolean", "date", "nested"] as const).map((name) => [
      name,
      createSchemaInferrer(),
    ]),
  );
  private values = 0;
  private words = 0;
  /** Cells that read as vectors, and cells that start like one and do not. */
  private vectors = 0;
  private brokenVectors = 0;
  /** The decimal marks that some cell uses beyond doubt. */
  readonly marks = new Set<string>();

  add({ text, quoted }: Cell, delimiter: string): void {
    if (this.fitting.size === 0) return;

    const trimmed = text.trim();
    if (NULL_WORD.test(trimmed) && !quoted) {
      this.words++;
      return;
    }
    this.values++;

    const markedAsText = quoted && !text.includes(delimiter);
    for (const [reading, inferrer] of this.fitting) {
      const value =
        markedAsText && !(reading === "nested" && /[\s",;|]/.test(text))
          ? undefined
          : READINGS[reading](trimmed);
      if (value !== undefined) inferrer.add({ value });

      if (reading === "nested" && Array.isArray(value)) this.vectors++;
      if (value !== undefined) continue;

      // A cut or abbreviated vector is a bad row, and no reason to read all the others as text.
      if (reading === "nested" && /^(array\(|tensor\()?\[[\s[]*-?\.?\d+[.,]/.test(trimmed)) {
        if (isAbbreviatedVector(trimmed)) this.vectors++;
        else this.brokenVectors++;
      } else {
        this.fitting.delete(reading);
      }
    }

    if (THOUSANDS_OR_FRACTION.test(trimmed)) return;
    if (this.fitting.has("number") && trimmed.includes(".")) this.marks.add(".");
    if (this.fitting.has("commaNumber") && trimmed.includes(",")) this.marks.add(",");
  }

  /** Whether the column is numbers under a decimal mark. */
  fits(mark: string): boolean {
    return this.values > 0 && this.fitting.has(mark === "." ? "number" : "commaNumber");
  }

  /** `mark` is the column's decimal mark; undefined if that is in doubt, which leaves fractions as text. */
  decide(name: string, mark: string | undefined): { field: Field; reading: Reading } {
    const text = { field: new Field(name, new Utf8(), true), reading: "text" as const };
    if (this.values === 0) return text;
    if (this.fitting.has("boolean")) return { field: new Field(name, new Bool(), true), reading: "boolean" };
    if (this.fitting.has("date")) return { field: new Field(name, new DateDay(), true), reading: "date" };

    const numeric = mark === undefined ? undefined : mark === "." ? "number" : "commaNumber";
    const reading = this.fitting.has("nested") && this.brokenVectors <= this.vectors ? "nested" : numeric;
    const inferrer = reading && this.fitting.get(reading);
    if (!reading || !inferrer) return text;

    const field = inferrer.schema().fields[0]?.clone({ name }) ?? textField(name, "json");
    if (reading !== "nested") return fieldKind(field) ? text : { field, reading };

    // Objects stay JSON: a struct would add the keys of one row to all the others.
    return { field: /Struct/.test(String(field.type)) ? textField(name, "json") : field, reading };
  }

  /** No cell holds anything. */
  get empty(): boolean {
    return this.values + this.words === 0;
  }

  /** Both marks fit and give the same values. */
  get whole(): boolean {
    const types = (["number", "commaNumber"] as const).map(
      (name) => this.fitting.get(name)?.schema().fields[0]?.type,
    );
    return types.every((type) => type !== undefined && String(type) === String(types[0]));
  }
}
