import type { NoticeHandler, NoticeReport } from "../../contract/notice.ts";
import { isRecord, type Row } from "../../values/value.ts";
import type { Point } from "../point.ts";
import type { JobState } from "./job-state.ts";
import { createGuessCheck } from "./mapping/check-guess.ts";
import { type Mapping, resolveMapping } from "./mapping/mapping.ts";
import { createRowToPoint, type RowToPoint } from "./mapping/row-to-point.ts";
import type { PointContext, PointRules } from "./mapping/row-to-vectors.ts";
import { FloatScratch } from "./mapping/to-vector.ts";
import { UnseenColumns } from "./mapping/unseen-columns.ts";
import { NoticeCounter } from "./notice-counter.ts";
import { writeNotices } from "./notices.ts";
import { rulesBeforeCreation } from "./point-rules.ts";
import { blueprint } from "./settings/blueprint.ts";
import { type Writer, writerForJob } from "./writer.ts";

/** What decides whether a row without a vector is an error, a notice or nothing. */
export function rowFacts({ options }: Writer, { input, create }: Pick<JobState, "input" | "create">) {
  return {
    isCopyOfVectors: input.fromCollection && input.columns?.includes("vector"),
    isNewCollection: create,
    hasFixedColumns: input.columns !== undefined,
    wantsNoVector: options.vector_field === null,
  };
}

/** Turns the rows of one task into points, and keeps account of what that changes. */
export class RowMapper {
  readonly mapping: Mapping;
  private readonly toPoint: RowToPoint;
  private readonly checkGuess: ReturnType<typeof createGuessCheck>;
  private readonly unseen: UnseenColumns;
  private readonly notices: NoticeCounter;
  private readonly previewRules: PointRules;
  private readonly scratch = new FloatScratch();
  private readonly changes: NoticeReport[] = [];
  private readonly context: PointContext;

  constructor(
    unguessed: Writer,
    state: JobState,
    { first, idSeed }: { first: Row; idSeed: string },
    private readonly notify: NoticeHandler,
  ) {
    const writer = writerForJob(unguessed, state);
    this.mapping = resolveMapping(writer, state.input, first);
    this.toPoint = createRowToPoint(this.mapping, writer.options, idSeed);
    this.checkGuess = createGuessCheck(state.guess, this.mapping);
    this.notices = new NoticeCounter(notify);
    this.previewRules = rulesBeforeCreation(blueprint(state.model, [], this.mapping, writer.options));

    const { scratch, changes, previewRules: rules } = this;
    this.context = { ...rowFacts(unguessed, state), rules, scratch, changes };

    this.unseen = new UnseenColumns(this.mapping);
    this.unseen.see(first);
    if (!state.input.columns) this.unseen.checkSpelling(first);
  }

  /** Looks at a row once, as it arrives. It throws if the row proves the job's guess wrong. */
  inspect(row: Row, number: number): void {
    if (!isRecord(row)) return;
    if (this.unseen.fields.size > 0) this.unseen.see(row);
    this.checkGuess?.(row, number);
  }

  /** The point that a row would become, before there is a collection to check it against. */
  preview(row: Row, number: number): Point {
    return this.toPoint(row, number, {
      ...this.context,
      rules: this.previewRules,
      scratch: undefined,
      changes: undefined,
    });
  }

  /** The row's point, whose vectors are valid until the next call. It throws a value error for a bad row. */
  map(row: Row, number: number, rules: PointRules): Point {
    this.scratch.clear();
    this.changes.length = 0;
    this.context.rules = rules;
    return this.toPoint(row, number, this.context);
  }

  /** Counts the changes to the last mapped row, once it is sure not to be rejected for its content. */
  countChanges(): void {
    for (const change of this.changes) this.notices.add(change);
  }

  reportChanges(): void {
    this.notices.flush();
  }

  reportUnseenColumns(): void {
    for (const { name } of this.unseen.fields)
      this.notify(writeNotices.mapped_column_unseen(`No row had the column "${name}".`));
  }
}
