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

/** The newest value of `since_field` that the passes have read. */
export class NewestValue {
  /** In nanoseconds since 1970. */
  private moment: bigint | undefined;
  private number: number | bigint | undefined;
  private numberBeforePass: number | bigint | undefined;

  constructor(
    readonly path: ColumnPath,
    private readonly overlap: number,
  ) {}

  /** Takes a batch as the source gives it, before any reshaping. */
  see(batch: RecordBatch): void {
    const { schema } = batch;
    const path = resolvePath(this.path, schema);
    const read = rowReader(
      hasRest(schema) ? batch : createProjection(schema, [path.slice(0, 1)]).apply(batch),
    );

    for (let index = 0; index < batch.numRows; index++) {
      try {
        this.take(valueAt(read(index), path));
      } catch {
        // The pass comes to this row too, and rejects it.
      }
    }
  }

  /** Whether the field holds only times or only numbers, as far as the passes have seen. */
  get isUsable(): boolean {
    return (this.moment === undefined) !== (this.number === undefined);
  }

  /**
   * Call it once after each pass. It gives the value from which the next pass reads, or undefined if that must read
   * all rows. A row may have changed behind the cursor at any time since the pass began, so no value counts that arose
   * later. For a time, those are the ones after `startedAt`, and, since the field's clock may be behind ours, those within
   * the length of the pass before the newest. For a number, only what earlier passes saw is certainly older.
   */
  afterPass(startedAt: Date): string | number | bigint | undefined {
    const { moment, numberBeforePass: number, overlap } = this;
    this.numberBeforePass = this.number;
    if (!this.isUsable) return undefined;

    if (moment !== undefined) {
      const start = BigInt(startedAt.getTime()) * 1_000_000n;
      const length = BigInt(Date.now()) * 1_000_000n - start;
      const certain = moment - length < start ? moment - length : start;
      return `${formatDateTime(certain - BigInt(overlap) * 1_000_000_000n)}Z`;
    }
    if (number === undefined) return undefined;
    return typeof number === "bigint" ? number - BigInt(overlap) : number - overlap;
  }

  private take(given: Value | undefined): void {
    const value = given instanceof WholeFloat ? given.value : given;
    const moment = typeof value === "string" ? parseTimestamp(value) : undefined;
    if (moment !== undefined && (this.moment === undefined || moment > this.moment)) this.moment = moment;

    const isNumber = typeof value === "bigint" || (typeof value === "number" && Number.isFinite(value));
    if (isNumber && (this.number === undefined || value > this.number)) this.number = value;
  }
}
