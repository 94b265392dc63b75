import {
  type ColumnPath,
  createProjection,
  formatDateTime,
  hasRest,
  parseTimestamp,
  resolvePath,
  rowReader,
  type Value,
  valueAt,
  WholeFloat,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { GreatestNumbers } from "./greatest-numbers.ts";

const nanoseconds = (milliseconds: number) => BigInt(milliseconds) * 1_000_000n;

/** No time zone is further ahead than this. */
const DAY = nanoseconds(24 * 3600 * 1000);

/** The newest value of `since_field` that the passes have read. */
export class NewestValue {
  private hasTimes = false;
  /** The newest time that is not in the future, in nanoseconds since 1970. */
  private moment: bigint | undefined;
  private futureTime: string | undefined;
  private readonly numbers = new GreatestNumbers();
  private numberBeforePass: number | bigint | undefined;

  constructor(
    readonly path: ColumnPath,
    private readonly overlap: number,
  ) {}

  /** Takes a batch as the source gives it, before any reshaping. */
  see(batch: RecordBatch): void {
    const { schema } = batch;
    const now = nanoseconds(Date.now());
    const path = resolvePath(this.path, schema);
    const read = rowReader(
      hasRest(schema) ? batch : createProjection(schema, [path.slice(0, 1)]).apply(batch),
    );

    for (let index = 0; index < batch.numRows; index++) {
      try {
        this.take(valueAt(read(index), path), now);
      } catch {
        // The pass comes to this row too, and rejects it.
      }
    }
  }

  /** Whether the field holds only times or only numbers, as far as the passes have seen. */
  get isUsable(): boolean {
    return this.hasTimes === this.numbers.isEmpty;
  }

  /** A value so far ahead that it is probably wrong. */
  get outlier(): string | undefined {
    return this.futureTime ?? this.numbers.outlier(this.overlap)?.toString();
  }

  /**
   * Call it once after each pass. It gives the value from which the next pass reads, or undefined if that must read
   * all rows. A row may have changed behind the cursor at any time since the pass began, so no value counts that arose
   * later. For a time, whose clock may be behind ours, those are the ones within the length of the pass before the
   * newest. For a number, only what earlier passes saw is certainly older.
   */
  afterPass(startedAt: Date): string | number | bigint | undefined {
    const { moment, numberBeforePass: number, overlap } = this;
    this.numberBeforePass = this.numbers.greatestTrusted();
    if (!this.isUsable) return undefined;

    if (moment !== undefined) {
      const length = nanoseconds(Date.now() - startedAt.getTime());
      return `${formatDateTime(moment - length - nanoseconds(overlap * 1000))}Z`;
    }
    if (number === undefined) return undefined;
    return typeof number === "bigint" ? number - BigInt(overlap) : number - overlap;
  }

  private take(given: Value | undefined, now: bigint): void {
    const value = given instanceof WholeFloat ? given.value : given;
    if (typeof value === "string") this.takeTime(value, now);
    if (typeof value === "bigint" || (typeof value === "number" && Number.isFinite(value)))
      this.numbers.add(value);
  }

  /** A time that has not come says nothing of how far the field's clock is, which may be behind ours. */
  private takeTime(text: string, now: bigint): void {
    const moment = parseTimestamp(text);
    if (moment === undefined) return;

    this.hasTimes = true;
    if (moment > now + DAY) this.futureTime ??= text;
    if (moment <= now && (this.moment === undefined || moment > this.moment)) this.moment = moment;
  }
}
