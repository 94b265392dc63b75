import {
  type ColumnPath,
  createLeftover,
  type Leftover,
  type NoticeHandler,
  type Plan,
  type RejectHandler,
  type ScanRequest,
  type Sink,
  type Source,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import { checkPaths } from "../reshape/check-paths.ts";
import { Reshaper } from "../reshape/reshaper.ts";
import { type Reshaping, reshapingOf } from "../reshape/reshaping.ts";
import { VectorDecoding } from "../reshape/vector-decoding.ts";
import type { RowStep, StepOutput } from "./row-step.ts";
import { type Transform, Transformer } from "./transform.ts";

export interface RowReadingOptions extends Reshaping {
  from: Source;
  /** The sink that the rows are for. */
  to?: Pick<Sink, "schemaless" | "vectorColumns">;
  columns?: readonly ColumnPath[];
  limit?: number;
  transform?: Transform;
  /** The schema of the transform's output. */
  schema?: Schema;
  /** The schema that an earlier pass over the same rows has settled on. */
  earlierSchema?: Schema;
  signal?: AbortSignal;
  /** Receives what the transform and the decoding of vectors change. */
  onNotice?: NoticeHandler;
}

/**
 * What happens to rows between a source and a sink: the filters and columns that the source left undone, the limit,
 * the reshaping, the transform, and the decoding of vectors. All the splits of a job share one.
 */
export class RowReading {
  readonly selection: Leftover;
  /** Rows that the limit still allows. Splits spend it one after the other. */
  rowsLeft: number;
  private readonly reshaper: Reshaper | undefined;
  private readonly transformer: Transformer | undefined;
  private readonly steps: RowStep[];

  constructor(
    private readonly plan: Pick<Plan, "schema" | "filters">,
    readonly options: RowReadingOptions,
  ) {
    const { to, transform, schema, limit, signal, onNotice } = options;
    this.selection = createLeftover(plan, options);
    this.rowsLeft = limit ?? Infinity;

    // An empty file has no columns, and so none that could be misspelt.
    const reshaping = plan.schema.fields.length > 0 ? reshapingOf(options) : undefined;
    this.reshaper = reshaping && new Reshaper(this.selection.schema, reshaping);

    const schemaless = to?.schemaless ?? false;
    this.transformer =
      transform &&
      new Transformer(transform, options.earlierSchema ?? schema, {
        schemaless,
        isGuess: !schema,
        signal,
        onNotice,
      });

    const last = this.transformer ?? this.reshaper ?? this.selection;
    const decoding = to?.vectorColumns && new VectorDecoding(to.vectorColumns, () => last.schema, onNotice);
    this.steps = [this.reshaper, this.transformer, decoding].filter((step) => step !== undefined);
  }

  /** The schema of the rows that the sink gets, as far as it is known. */
  get schema(): Schema {
    return this.steps.findLast((step) => step.schema)?.schema ?? this.selection.schema;
  }

  /** False until a transform without a given schema has returned its first rows. */
  get schemaIsKnown(): boolean {
    return this.steps.every((step) => step.schema);
  }

  /** The schema or the paths to rename and drop are not settled until some rows have passed. */
  get needsFirstRows(): boolean {
    return !this.schemaIsKnown || this.reshaper?.hasUnmatchedPaths === true;
  }

  /** The schema of the transform's output, once it is known. */
  get transformedSchema(): Schema | undefined {
    return this.transformer?.schema;
  }

  /** A reading of the same rows in the same schema, which reports nothing a second time. */
  again(): RowReading {
    return new RowReading(this.plan, {
      ...this.options,
      earlierSchema: this.transformedSchema,
      onNotice: undefined,
    });
  }

  /** Runs the steps that follow the selection. Rejects are numbered by the input row, counted from 1. */
  async convert(input: RecordBatch, onReject: RejectHandler): Promise<StepOutput> {
    let output: StepOutput = { batch: input };

    for (const step of this.steps) {
      const { origins } = output;
      const origin = (index: number) => origins?.[index] ?? index;
      const next = await step.apply(output.batch, (reject) =>
        onReject({ ...reject, row: origin(reject.row - 1) + 1 }),
      );
      output = { batch: next.batch, origins: next.origins?.map(origin) ?? origins };
    }
    return output;
  }

  /**
   * Before the rows move: searches the source for each path to rename or drop that the rows so far lack. A source
   * without a fingerprint may be one that can be read only once, and is left to `checkPathsAtEnd`.
   */
  async checkPathsAhead(plan: Plan, request: ScanRequest, canReadAgain = false): Promise<void> {
    if (!this.reshaper?.hasUnmatchedPaths || !(canReadAgain || plan.fingerprint !== undefined)) return;

    await checkPaths(this.options.from, request, this.options);
    this.reshaper.assumeMatched();
  }

  /** After all rows have passed through this process. */
  checkPathsAtEnd(): void {
    // The rows after a limit may have the path.
    if (this.rowsLeft > 0) this.reshaper?.throwIfUnmatched();
  }
}
