import {
  type ColumnPath,
  createProjection,
  formatDateTime,
  hasRest,
  parseTimestamp,
  resolvePath,
  rowReader,
  type Value,
  WholeFloat,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { valueAt } from "./value-at.ts";

/** The newest value of `since_field` that the passes have read. */
export class NewestValue {
  /** In nanoseconds since 1970. */
  private moment: bigint | undefined;
  private number: number | bigint | undefined;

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

  /**
   * The value from which the pass after one that began at `startedAt` reads, or undefined if it must read all rows.
   * A row may have changed behind that pass's cursor at any time since it began, so no later time counts.
   */
  lowerBound(startedAt: Date): string | number | bigint | undefined {
    const { moment, number, overlap } = this;
    if (moment === undefined)
      return typeof number === "bigint"
        ? number - BigInt(overlap)
        : number === undefined
          ? undefined
          : number - overlap;
    if (number !== undefined) return undefined;

    const start = BigInt(startedAt.getTime()) * 1_000_000n;
    return `${formatDateTime((moment < start ? moment : start) - BigInt(overlap) * 1_000_000_000n)}Z`;
  }

  private take(given: Value | undefined): void {
    const value = given instanceof WholeFloat ? given.value : given;
    const moment = typeof value === "string" ? parseTimestamp(value) : undefined;
    if (moment !== undefined && (this.moment === undefined || moment > this.moment)) this.moment = moment;

    const isNumber = typeof value === "bigint" || (typeof value === "number" && Number.isFinite(value));
    if (isNumber && (this.number === undefined || value > this.number)) this.number = value;
  }
}
