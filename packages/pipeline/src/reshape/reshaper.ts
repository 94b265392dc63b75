import { copyValue, isRecord, type RejectHandler, type Row, suggestion, type Value } from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import type { RowStep, StepOutput } from "../read/row-step.ts";
import { ColumnRebuilder } from "./column-rebuilder.ts";
import { isHollow, memberAt, putValue, takeValue } from "./edit-row.ts";
import { EditedSchema, missingPathError, type ResolvedEdit } from "./edit-schema.ts";
import { isInside, orderEdits, type Path } from "./edits.ts";
import type { Reshaping } from "./reshaping.ts";

/** The most paths that are remembered in order to suggest one. */
const MAX_SUGGESTIONS = 1000;

/**
 * Applies `rename`, `drop` and `set` to batches. A column that is only renamed or left alone keeps its memory. The
 * other columns are read once for all edits, and built again.
 */
export class Reshaper implements RowStep {
  readonly schema: Schema;
  private readonly edits: ResolvedEdit[];
  private readonly rebuilder: ColumnRebuilder;
  /** The edits whose path no row has had so far, each with the paths near it that rows did have. */
  private readonly unmatched = new Map<ResolvedEdit, Set<string>>();
  private sawRows = false;

  constructor(input: Schema, reshaping: Reshaping) {
    const edited = new EditedSchema(input, orderEdits(reshaping));
    this.edits = edited.edits;
    this.rebuilder = new ColumnRebuilder(input, {
      columns: edited.columns(),
      readColumns: [...edited.readColumns].sort((left, right) => left - right),
      edit: (row) => this.edit(row),
    });
    this.schema = this.rebuilder.schema;

    for (const edit of this.edits) if (!edit.certain) this.unmatched.set(edit, new Set());
  }

  /** Some path has not been seen yet, so only further rows can tell whether it is misspelt. */
  get hasUnmatchedPaths(): boolean {
    return this.unmatched.size > 0;
  }

  /** Call it after the last row. Input without rows proves nothing. */
  throwIfUnmatched(): void {
    for (const [{ edit, path }, near] of this.sawRows ? this.unmatched : []) {
      const hints = path.map((_, depth) =>
        suggestion(path.slice(0, path.length - depth).join("."), [...near]),
      );
      throw missingPathError(edit, hints.find(Boolean) ?? "");
    }
  }

  /** For a job that has found the paths by other means. */
  assumeMatched(): void {
    this.unmatched.clear();
  }

  apply(batch: RecordBatch, onReject: RejectHandler): Promise<StepOutput> {
    this.sawRows ||= batch.numRows > 0;
    return this.rebuilder.apply(batch, onReject);
  }

  private edit(row: Row): Row {
    for (const resolved of this.edits) {
      const { edit, destination } = resolved;
      if (edit.op === "set") {
        putValue(row, destination, copyValue(edit.value) as Value, () => true);
        continue;
      }

      // A key whose own name has a dot wins, in a row without a schema as it does among columns.
      const path =
        typeof edit.path === "string" && Object.hasOwn(row, edit.path) ? [edit.path] : resolved.path;
      const value = takeValue(row, path);
      if (this.unmatched.size > 0) this.observe(resolved, row, value !== undefined);

      if (value !== undefined && edit.op === "rename") {
        putValue(
          row,
          destination,
          value,
          (old) => old === null || (isInside(path, destination) && isHollow(old)),
        );
      }
    }
    return row;
  }

  private observe(edit: ResolvedEdit, row: Row, found: boolean): void {
    const near = this.unmatched.get(edit);
    if (found) this.unmatched.delete(edit);
    else if (near && near.size < MAX_SUGGESTIONS)
      for (const path of pathsNear(row, edit.path)) near.add(path);
  }
}

/** The paths of the keys at the deepest level of `path` that the row has. */
function pathsNear(row: Row, path: Path): string[] {
  let holder: Value = row;
  let depth = 0;

  for (; depth < path.length - 1; depth++) {
    const inner = memberAt(holder, path[depth] as string);
    if (!isRecord(inner) && !Array.isArray(inner)) break;
    holder = inner;
  }
  return isRecord(holder) ? Object.keys(holder).map((key) => [...path.slice(0, depth), key].join(".")) : [];
}
