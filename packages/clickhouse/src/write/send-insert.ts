import { childFields, fieldKind, makeBatch, VecferryError, writeIpc } from "@vecferry/core";
import { DataType, type Field, Schema } from "apache-arrow";
import type { Connection } from "../client/connection.ts";
import type { Settings } from "../options.ts";
import { quoteName, quoteTable } from "../sql-text.ts";
import type { Column } from "../types/column.ts";
import { marksColumn } from "../types/null-marks.ts";
import { watchWindow } from "./deduplication.ts";
import type { Insert } from "./insert-cutter.ts";
import type { JobState } from "./job-state.ts";
import { wireField } from "./slots.ts";
import { checksum, concat } from "./wire-data.ts";

export const INSERT_WISHES: Settings = {
  async_insert: "0",
  distributed_foreground_insert: "1",
  max_partitions_per_insert_block: "0",
};

const WISHES: Settings = {
  ...INSERT_WISHES,
  insert_deduplicate: "1",
  deduplicate_insert: "enable",
  deduplicate_blocks_in_dependent_materialized_views: "1",
  input_format_null_as_default: "0",
  input_format_arrow_allow_missing_columns: "0",
  // The JSON type would otherwise turn text into dates, and true into 1.
  input_format_try_infer_dates: "0",
  input_format_try_infer_datetimes: "0",
  input_format_json_read_bools_as_numbers: "0",
  input_format_json_read_bools_as_strings: "0",
  input_format_json_read_numbers_as_strings: "0",
};

const UNKNOWN_OUTCOME =
  "The insert may have landed and the table would not know it again, so it was not retried. Check the table before running the job again.";

export interface InsertTarget {
  connection: Connection;
  state: JobState;
  columns: readonly Column[];
  settings: Settings;
  /** The same for every attempt at a task, and for no other. */
  tokenPrefix: string;
  signal: AbortSignal;
}

/** Sends inserts so that each lands once. `input` is the schema in which their rows were given. */
export function insertSender({ connection, state, columns, settings, tokenPrefix, signal }: InsertTarget) {
  const marks = marksColumn();
  let marksAdded: Promise<void> | undefined;

  return async ({ from, rows, columns: stretches }: Insert, input: Schema): Promise<void> => {
    const fields = [...columns, marks].map(wireField);
    const values = fields.map(({ type }, at) => concat(type, stretches[at] ?? []));
    // The batches that the stretches lie in need not outlive the request.
    stretches.length = 0;

    if (values.at(-1)?.children[0]?.length) {
      const sql = `ALTER TABLE ${quoteTable(state.into)} ADD COLUMN IF NOT EXISTS ${quoteName(marks.name)} ${marks.sql}`;
      marksAdded ??= connection.command(sql, signal);
      await marksAdded;
    } else {
      fields.pop();
      values.pop();
    }

    // The server drops an insert with a known token whatever it holds, and a task that Spark runs again can be
    // given other rows. With the content in the token, those are not lost.
    const content = values.reduce((sum, data, at) => {
      const given = input.fields.find(({ name }) => name === columns[at]?.field.name);
      return checksum(data, sum, given !== undefined && hasLooseOrder(given));
    }, 0);

    const schema = new Schema(fields);
    const batch = makeBatch(schema, values, rows);
    const names = fields.map(({ name }) => quoteName(name)).join(", ");
    const sql = `INSERT INTO ${quoteTable(state.into)} (${names}) FORMAT ArrowStream`;
    const send = () =>
      connection.run({
        sql,
        body: writeIpc(schema, [batch]),
        wishes: { ...WISHES, max_query_size: String(Buffer.byteLength(sql) + 262_144) },
        settings: { ...settings, insert_deduplication_token: `${tokenPrefix}:${from}:${rows}:${content}` },
        signal,
      });

    if (state.deduplication.window === 0) return connection.once(send, UNKNOWN_OUTCOME, signal);

    const isRemembered = await watchWindow(connection, state.into, state.deduplication, signal);
    let failure: VecferryError | undefined;
    return connection.retry(async () => {
      if (failure && !(await isRemembered()))
        throw failure.amend(`${failure.message} ${UNKNOWN_OUTCOME}`, { transient: false });

      await send().catch((error: unknown) => {
        failure = VecferryError.from(error);
        throw error;
      });
    }, signal);
  };
}

/** A source may give the keys of an object in another order each time it is read. */
function hasLooseOrder(field: Field): boolean {
  return (
    fieldKind(field) === "json" || DataType.isMap(field.type) || childFields(field.type).some(hasLooseOrder)
  );
}
