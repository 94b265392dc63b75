import {
  createBatchBuilder,
  isValueError,
  makeBatch,
  type RejectHandler,
  type Row,
  rowReader,
  takeRows,
  toReject,
} from "@vecferry/core";
import { type Data, type Field, type RecordBatch, Schema } from "apache-arrow";
import type { RowStep, StepOutput } from "../read/row-step.ts";

export interface OutputColumn {
  field: Field;
  /** The index of the input column whose memory it takes over. Without it, the column is built from values. */
  from?: number;
}

interface Rebuild {
  columns: readonly OutputColumn[];
  /** The indices of the input columns that `edit` gets. */
  readColumns: readonly number[];
  /** Gives the values of the columns that are built. A value error makes the row a reject. */
  edit(row: Row): Row;
}

/** Builds some columns of each batch anew from edited rows, and passes the others on without touching them. */
export class ColumnRebuilder implements RowStep {
  readonly schema: Schema;
  private readonly readSchema: Schema;
  private readonly builtSchema: Schema;

  constructor(
    input: Schema,
    private readonly rebuild: Rebuild,
  ) {
    const { columns, readColumns } = rebuild;
    this.schema = new Schema(
      columns.map(({ field }) => field),
      input.metadata,
    );
    this.readSchema = new Schema(readColumns.map((index) => input.fields[index] as Field));
    this.builtSchema = new Schema(columns.flatMap(({ field, from }) => (from === undefined ? [field] : [])));
  }

  async apply(batch: RecordBatch, onReject: RejectHandler): Promise<StepOutput> {
    const { readColumns, edit } = this.rebuild;
    if (this.builtSchema.fields.length + readColumns.length === 0) return { batch: this.assemble(batch, []) };

    const children = readColumns.map((index) => batch.data.children[index] as Data);
    const read =
      children.length > 0 ? rowReader(makeBatch(this.readSchema, children, batch.numRows)) : () => ({});
    const builder = createBatchBuilder(this.builtSchema);
    const kept: number[] = [];

    for (let index = 0; index < batch.numRows; index++) {
      try {
        builder.add(edit(read(index)));
        kept.push(index);
      } catch (error) {
        await onReject(toReject(error, index + 1, wholeRow(batch, index)));
      }
    }

    const built = builder.flush().data.children;
    if (kept.length === batch.numRows) return { batch: this.assemble(batch, built) };
    return { batch: this.assemble(takeRows(batch, kept), built), origins: kept };
  }

  private assemble(input: RecordBatch, built: readonly Data[]): RecordBatch {
    let next = 0;
    const children = this.rebuild.columns.map(({ from }) =>
      from === undefined ? built[next++] : input.data.children[from],
    );
    return makeBatch(this.schema, children as Data[], input.numRows);
  }
}

function wholeRow(batch: RecordBatch, index: number): Row | string {
  try {
    return rowReader(batch)(index);
  } catch (error) {
    if (!isValueError(error)) throw error;
    return "";
  }
}
