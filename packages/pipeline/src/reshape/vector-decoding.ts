import {
  createVectorDecoder,
  fieldKind,
  type NoticeHandler,
  type RejectHandler,
  type VectorColumns,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import type { RowStep, StepOutput } from "../read/row-step.ts";
import { ColumnRebuilder } from "./column-rebuilder.ts";

/** Turns the columns in which a sink expects encoded vectors into lists of floats. */
export class VectorDecoding implements RowStep {
  private rebuilder: ColumnRebuilder | undefined;

  constructor(
    private readonly vectorColumns: VectorColumns,
    /** Gives the schema of the incoming rows, which after a transform is known only once it has given some. */
    private readonly inputSchema: () => Schema | undefined,
    private readonly onNotice: NoticeHandler | undefined,
  ) {}

  get schema(): Schema | undefined {
    const input = this.inputSchema();
    this.rebuilder ??= input && this.createRebuilder(input);
    return this.rebuilder?.schema;
  }

  async apply(batch: RecordBatch, onReject: RejectHandler): Promise<StepOutput> {
    if (batch.numRows === 0) return { batch };

    this.rebuilder ??= this.createRebuilder(batch.schema);
    return this.rebuilder.apply(batch, onReject);
  }

  private createRebuilder(input: Schema): ColumnRebuilder {
    const { schema, decode } = createVectorDecoder(input, this.vectorColumns, this.onNotice);

    // The decoder keeps the field of a column that it leaves alone, but any key of a rest column may be a vector.
    const columns = schema.fields.map((field) => {
      const from = fieldKind(field) === "rest" ? -1 : input.fields.indexOf(field);
      return from < 0 ? { field } : { field, from };
    });
    const passedOn = new Set(columns.map(({ from }) => from));
    const readColumns = [...input.fields.keys()].filter((index) => !passedOn.has(index));
    return new ColumnRebuilder(input, { columns, readColumns, edit: decode });
  }
}
