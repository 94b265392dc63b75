import { createSchemaInferrer, describeValue, fieldKind, textField } from "@vecferry/core";
import { DateDay, Field, Utf8 } from "apache-arrow";
import { isAbbreviatedVector, NULL_WORD, nestedOf, numberOf, startsLikeVector } from "./cell-value.ts";
import { READINGS, type Reading } from "./readings.ts";
import type { Cell } from "./split-cells.ts";

export type DecimalMark = "." | ",";

const CANDIDATES = ["boolean", "date", "nested", ".", ","] as const;

/** `1,234` and `1.234` are a fraction in one country and a thousand in another. */
const THOUSAND_OR_FRACTION = /^-?[1-9]\d{0,2}([.,])\d{3}$/;

/** Narrows down the readings that fit every cell of a column. */
export class ColumnGuess {
  /** No cell holds anything. */
  empty = true;
  /** Some number holds a comma. */
  hasComma = false;
  /** The decimal marks that some cell uses beyond doubt. */
  readonly sureMarks = new Set<DecimalMark>();
  /** The marks in numbers that can be read in two ways, and a space for those that only group digits. */
  readonly doubtfulMarks = new Set<string>();

  private readonly fitting = new Map(CANDIDATES.map((name) => [name, createSchemaInferrer()]));
  private values = 0;
  private vectors = 0;
  private brokenVectors = 0;
  private numbers = 0;
  private firstWord: string | undefined;

  add({ text, quoted }: Cell, delimiter: string, line: number): void {
    const trimmed = text.trim();
    this.empty = false;
    if (NULL_WORD.test(trimmed) && !quoted) return;
    this.values++;

    // Quotes that the cell did not need say that it is text.
    const markedAsText = quoted && !trimmed.includes(delimiter);
    for (const [reading, inferrer] of this.fitting) {
      const excluded = markedAsText && !(reading === "nested" && /[\s",;|]/.test(text));
      const value = excluded
        ? undefined
        : reading === "nested"
          ? nestedOf(trimmed, "skipped")
          : READINGS[reading].read(trimmed);

      if (value !== undefined) inferrer.add({ value });
      if (Array.isArray(value)) this.vectors++;
      if (value === undefined && !(reading === "nested" && this.isBadVector(trimmed)))
        this.fitting.delete(reading);
    }

    if (this.fits(".") || this.fits(",")) this.noteMarks(trimmed);
    if (markedAsText || (/^[+-]?\d+$/.test(trimmed) && numberOf(trimmed) === undefined)) return;

    if (trimmed.length < 32 && numberOf(trimmed.replace(",", ".")) !== undefined) this.numbers++;
    else this.firstWord ??= `line ${line} has ${describeValue(trimmed)}`;
  }

  /** A cut or abbreviated vector is a bad row, and no reason to read all the others as text. */
  private isBadVector(text: string): boolean {
    if (!startsLikeVector(text)) return false;
    if (isAbbreviatedVector(text)) this.vectors++;
    else this.brokenVectors++;
    return true;
  }

  private noteMarks(text: string): void {
    const doubtful = THOUSAND_OR_FRACTION.exec(text)?.[1];
    const sure = ([".", ","] as const).find((mark) => this.fits(mark) && text.includes(mark));

    this.hasComma ||= text.includes(",");
    if (doubtful) this.doubtfulMarks.add(doubtful);
    else if (sure) this.sureMarks.add(sure);
    else if (numberOf(text) === undefined) this.doubtfulMarks.add(" ");
  }

  /** Every cell is a number under this decimal mark. */
  fits(mark: DecimalMark): boolean {
    return this.values > 0 && this.fitting.has(mark);
  }

  /** The first cell that keeps a column of mostly numbers from being one. */
  get oddOneOut(): string | undefined {
    return this.numbers * 2 >= this.values ? this.firstWord : undefined;
  }

  /** Without a decimal mark, numbers stay text. */
  decide(name: string, mark: DecimalMark | undefined): { field: Field; reading: Reading } {
    const text = { field: new Field(name, new Utf8(), true), reading: "text" as const };
    const ruledOut = (reading: Reading) =>
      reading === "nested"
        ? this.brokenVectors > this.vectors
        : (reading === "." || reading === ",") && reading !== mark;

    const [reading, inferrer] = [...this.fitting].find(([each]) => !ruledOut(each)) ?? [];
    if (this.values === 0 || !reading || !inferrer) return text;
    if (reading === "date") return { field: new Field(name, new DateDay(), true), reading };

    const field = inferrer.schema().fields[0]?.clone({ name }) ?? textField(name, "json");
    if (reading !== "nested") return fieldKind(field) ? text : { field, reading };

    // Objects stay JSON: a struct would add the keys of one row to all the others.
    return { field: String(field.type).includes("Struct") ? textField(name, "json") : field, reading };
  }
}
