import { memberOf } from "../../values/plain-value.ts";
import { isRecord, type Row } from "../../values/value.ts";
import type { Point } from "../point.ts";
import type { JobState } from "./job-state.ts";
import { type Mapping, storedName } from "./mapping/mapping.ts";
import type { WriteOptions } from "./options.ts";

/** How far to look for a vector that the first rows lack. */
const MAX_ROWS = 20_000;
const MAX_FLOATS = 8_000_000;

/** The rows that a task holds back until they have shown what collection to create. */
export class FirstRows {
  readonly held: { row: Row; number: number }[] = [];
  readonly points: Point[] = [];
  private readonly names = new Set<string>();
  private floats = 0;

  constructor(
    private readonly mapping: Mapping,
    private readonly state: JobState,
    private readonly options: WriteOptions,
  ) {}

  add(row: Row, number: number, point: Point): void {
    // The caller may fill the same object and buffers again for its next row.
    this.held.push({ row: snapshot(row) as Row, number });
    this.points.push(point);

    for (const [name, vector] of point.vectors) {
      this.names.add(name);
      for (const part of [vector].flat())
        this.floats += "indices" in part ? part.indices.length * 2 : part.length;
    }
  }

  get enough(): boolean {
    const { mapping, options, names, points } = this;
    if (this.state.model?.isSource || points.length >= MAX_ROWS || this.floats >= MAX_FLOATS) return true;
    if (points.length < Math.min(options.batch_size, 64)) return false;

    // A column of named vectors may hold any name in a later row; one that held a bare vector will not.
    return mapping.vectors.every(({ name: given, kind }) => {
      const name = storedName(options, given);
      return kind === "sparse" || (names.has(name) && (kind !== undefined || names.size === 1));
    });
  }
}

function snapshot(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Uint8Array.prototype.slice.call(value as Uint8Array);
  if (Array.isArray(value)) return Array.from(value, (_, index) => snapshot(memberOf(value, index)));
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.keys(value).map((key) => [key, snapshot(memberOf(value, key))]));
}
