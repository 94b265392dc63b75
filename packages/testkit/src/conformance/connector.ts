import type { Row, Sink, Source, WriteMode } from "@vecferry/core";
import type { EdgeKind, ValueKind } from "./value-samples.ts";

/** One collection, table or file. It does not exist until a sink creates it. */
export interface Target {
  /** A new source at each call, as another process would make it. Let it plan several splits if it can. */
  source(): Source | Promise<Source>;
  /** A new sink at each call, which creates the target when it is missing. */
  sink(): Sink | Promise<Sink>;
  /** Adds one row that the source cannot read, such as a broken line, to test the source's rejects. */
  damage?(): unknown;
  /**
   * Names what jobs have left in the store besides the target itself, such as staging tables and temporary files.
   * It is called when no job is running, and must then give an empty list.
   */
  leftovers?(): readonly string[] | Promise<readonly string[]>;
  /** Called when the case ends. */
  remove?(): unknown;
}

/**
 * What a connector may lack.
 *
 * - A kind of value: its round trip is not tested.
 * - `long_text`, `nul`, `nan`, `negative_zero`: the sink must refuse such a value, or report that it has changed it.
 * - `append`, `overwrite`: the sink must refuse that mode for a target that exists.
 * - `empty`: a target without rows cannot be made.
 * - `change_detection`: the plan's fingerprint may stay the same when the rows change.
 */
export type Ability =
  ValueKind | EdgeKind | Extract<WriteMode, "append" | "overwrite"> | "empty" | "change_detection";

/** A source and a sink for the same kind of target. */
export interface Connector {
  /** Called once for each case. */
  createTarget(): Target | Promise<Target>;
  /**
   * How rows are written and read: flat (`table`, the default), or as `{id, vector, payload}` (`point`).
   * Vectors have four floats and must come back unchanged, so do not normalise them.
   */
  layout?: "table" | "point";
  lacks?: readonly Ability[];
  /** Values that make the sink reject a row, such as `{ vector: [NaN, 0, 0, 0] }`, to test its rejects. */
  unstorable?: Row;
  /** The keys and passwords that the source and the sink were given. They must show nowhere. */
  secrets?: readonly string[];
}
