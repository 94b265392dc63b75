import { type RowInput, type WriteResult, writeRows } from "@vecferry/core";
import { findTable } from "./catalog/describe-table.ts";
import { Connection } from "./client/connection.ts";
import { emitWarning } from "./notices.ts";
import { parseWithSettings, tableRef, type WriteOptions, writeOptionsSchema } from "./options.ts";
import { createSink } from "./sink.ts";
import { rowLayout } from "./write/row-layout.ts";
import { ChangeCounter } from "./write/target-notices.ts";

/** Writes plain objects or Arrow data to a table, as one job. */
export async function writeClickHouse(rows: RowInput, options: WriteOptions): Promise<WriteResult> {
  const config = parseWithSettings(writeOptionsSchema, options);
  const { schema, signal, strict, on_reject, on_progress, on_warning = emitWarning } = config;
  const connection = new Connection(config);

  // Plain rows are converted to the table's types before the sink gets them, so the two count changes together.
  const changes = new ChangeCounter();

  return writeRows(createSink(connection, config, changes), rows, {
    schema,
    signal,
    strict,
    onReject: on_reject,
    onProgress: on_progress,
    onWarning: on_warning,
    describeWritten: (written) => (written > 0 ? `At least ${written} rows were written.` : undefined),
    async layout(first) {
      const table = await findTable(connection, await connection.qualify(tableRef(config)));
      const known = { first, isComplete: Array.isArray(rows), schema };
      return { ...rowLayout(known, table, { ...config, onChange: changes.onChange }), keepsBatches: true };
    },
  });
}
