import type { RecordBatch, Schema } from "apache-arrow";
import { type BatchBuilder, createBatchBuilder } from "../arrow/batch-builder.ts";
import { castBatch } from "../arrow/cast-batch.ts";
import { conversionCheck } from "../arrow/conversion-check.ts";
import { balanceNotices } from "../balance/notices.ts";
import { toReject } from "../contract/reject.ts";
import { fieldKind, hasRest } from "../schema/field-kind.ts";
import type { Row } from "../values/value.ts";
import { VecferryError } from "../vecferry-error.ts";
import type { SingleTaskJob } from "./single-task-job.ts";

/** The columns in which a sink gets plain rows. */
export interface RowLayout {
  schema: Schema;
  /** Prepares a plain object for the schema. It may throw a value error. */
  conform?(row: object): object;
  /** The sink takes Arrow batches of any schema, so they are not cast to this one. */
  keepsBatches?: boolean;
}

interface RowBatcherOptions {
  /** The user named the schema, and so may mean to leave columns out. */
  schemaIsGiven: boolean;
  /** The input may fill the same buffers again for its next row. */
  copiesArrays: boolean;
}

/** Turns plain objects and Arrow batches into a job's batches, in their order. */
export class RowBatcher {
  /** It is made late, because Arrow input may have types that cannot be built from objects. */
  private builder: BatchBuilder | undefined;
  private readonly reportConversions: (row: object) => void;

  constructor(
    private readonly job: SingleTaskJob,
    private readonly layout: RowLayout,
    private readonly options: RowBatcherOptions,
  ) {
    const isGuess = !options.schemaIsGiven && !layout.conform;
    this.reportConversions = conversionCheck(layout.schema, { isGuess, onNotice: job.onNotice });
  }

  /** It returns a promise only when the caller must wait. */
  add(row: object): Promise<void> | undefined {
    const { schema, conform } = this.layout;
    this.builder ??= createBatchBuilder(schema, this.options);

    try {
      const conformed = conform ? conform(row) : row;
      this.builder.add(conformed);
      this.reportConversions(conformed);
    } catch (error) {
      return this.job.withhold(toReject(error, this.job.nextRow + this.builder.rows, row as Row));
    }
    return this.builder.full ? this.flush() : undefined;
  }

  async write(batch: RecordBatch): Promise<void> {
    await this.flush();
    await this.job.write(this.layout.keepsBatches ? batch : this.cast(batch));
  }

  async flush(): Promise<void> {
    if (this.builder?.rows) await this.job.write(this.builder.flush());
  }

  private cast(batch: RecordBatch): RecordBatch {
    const { schema } = this.layout;
    const known = new Set(schema.names);
    const unknown = hasRest(schema) ? [] : batch.schema.fields.filter(({ name }) => !known.has(name));

    for (const field of unknown) {
      const subject = fieldKind(field) === "rest" ? "keys without a column" : `the column "${field.name}"`;
      if (!this.options.schemaIsGiven) {
        const problem = `The batch that starts at row ${this.job.nextRow} has ${subject}, which the first rows lack`;
        throw new VecferryError("invalid_schema", `${problem}. Name all columns in the option "schema".`);
      }
      const message = `The option "schema" does not name ${subject}, so those values are not written.`;
      this.job.onNotice(balanceNotices.columns_left_out(message, batch.numRows));
    }
    return castBatch(batch, schema, this.job.nextRow);
  }
}
