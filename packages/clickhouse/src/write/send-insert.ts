import { crc32 } from "node:zlib";
import {
  childFields,
  fieldKind,
  makeBatch,
  type NoticeHandler,
  VecferryError,
  writeIpc,
} from "@vecferry/core";
import { type Data, DataType, type Field, Schema, Uint8 } from "apache-arrow";
import type { Connection } from "../client/connection.ts";
import { clickhouseNotices } from "../notices.ts";
import type { Settings } from "../options.ts";
import { quoteName, quoteTable } from "../sql-text.ts";
import { type Column, holdsFloatList } from "../types/column.ts";
import { marksColumn } from "../types/null-marks.ts";
import { addMarksColumn } from "./add-marks-column.ts";
import { hasRestartedSince, watchWindow } from "./deduplication.ts";
import type { Insert } from "./insert-cutter.ts";
import { InsertSettings, TOKEN_SETTING } from "./insert-settings.ts";
import type { JobState } from "./job-state.ts";
import { rowBinaryWithDefaults } from "./row-binary.ts";
import { wireField } from "./slots.ts";
import { checksum, concat, sizeOf } from "./wire-data.ts";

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
  onNotice: NoticeHandler | undefined;
}

/** One column of an insert. */
interface Part {
  column: Column;
  data: Data;
  /** Present if some of its rows get the DEFAULT. */
  defaults?: Uint8Array;
}

/** Sends inserts so that each lands once. `input` is the schema in which their rows were given. */
export function insertSender({
  connection,
  state,
  columns,
  settings,
  tokenPrefix,
  signal,
  onNotice,
}: InsertTarget) {
  const marks = marksColumn();
  let marksAdded = state.hasMarks ? Promise.resolve() : undefined;

  return async (insert: Insert, input: Schema): Promise<void> => {
    const { from, rows } = insert;
    const parts = gather(insert, columns, marks);
    if (parts.at(-1)?.column === marks) {
      marksAdded ??= addMarksColumn(connection, state.into, state.placement, signal);
      await marksAdded;
    }

    // The server drops an insert with a known token whatever it holds, and a task that Spark runs again can be
    // given other rows. With the content in the token, those are not lost.
    const token = `${tokenPrefix}:${from}:${rows}:${contentChecksum(parts, input)}`;
    const { shards } = state.deduplication;
    const own = new InsertSettings(await connection.session(signal), settings);

    const { format, body, wishes } = serialize(parts, rows);
    const names = parts.map(({ column }) => quoteName(column.name)).join(", ");
    const send = () =>
      connection.run({
        sql: `INSERT INTO ${quoteTable(state.into)} (${names}) FORMAT ${format}`,
        body: body(),
        compress: connection.compresses(isMostlyFloats(parts, rows)),
        wishes: { ...own.wishes, ...wishes },
        settings: {
          ...(shards && { insert_shard_id: String(shards[crc32(`${tokenPrefix}:${from}`) % shards.length]) }),
          ...settings,
          ...(own.sendsToken && { [TOKEN_SETTING]: token }),
        },
        signal,
      });

    if (state.deduplication.window === 0 || !own.sendsToken)
      return connection.once(send, UNKNOWN_OUTCOME, signal);

    const isRemembered = await watchWindow(connection, state.into, state.deduplication, signal);
    let failure: VecferryError | undefined;
    const firstSentAt = performance.now();
    await connection.retry(async () => {
      if (failure && !(await isRemembered()))
        throw failure.amend(`${failure.message} ${UNKNOWN_OUTCOME}`, { transient: false });

      await send().catch((error: unknown) => {
        failure = VecferryError.from(error);
        throw error;
      });
    }, signal);

    // Without replication, a table's record of a token and the part with its rows are not stored in one step.
    if (
      failure &&
      !state.deduplication.replicated &&
      (await hasRestartedSince(connection, firstSentAt, signal))
    ) {
      const message = `ClickHouse restarted during an insert into ${quoteTable(state.into)}. If it crashed, it may have taken the repeated insert for one that it holds, and dropped its rows. Check the table with verify.`;
      onNotice?.(clickhouseNotices.insert_may_be_lost(message, rows));
    }
  };
}

/** The slices of an insert are those of its columns, then the null marks, then the flags of each DEFAULT. */
function gather({ columns: slices }: Insert, columns: readonly Column[], marks: Column): Part[] {
  let flagsAt = columns.length + 1;

  const parts = [...columns, marks].map((column, at): Part => {
    const flags: Uint8Array | undefined = column.hasDefault
      ? concat(new Uint8(), slices[flagsAt++] ?? []).values
      : undefined;
    return {
      column,
      data: concat(wireField(column).type, slices[at] ?? []),
      defaults: flags?.includes(1) ? flags : undefined,
    };
  });
  // The batches that the slices lie in need not outlive the request.
  slices.length = 0;

  if (!parts.at(-1)?.data.children[0]?.length) parts.pop();
  const given = parts.filter(({ defaults }) => !defaults || defaults.includes(0));
  return given.length > 0 ? given : parts;
}

function serialize(
  parts: readonly Part[],
  rows: number,
): { format: string; body: () => AsyncIterable<Uint8Array>; wishes: Settings } {
  const columns = parts.map(({ column }) => column);
  const values = parts.map(({ data }) => data);

  if (parts.every(({ defaults }) => !defaults)) {
    const schema = new Schema(columns.map(wireField));
    const batch = makeBatch(schema, values, rows);
    return { format: "ArrowStream", body: () => writeIpc(schema, [batch]), wishes: {} };
  }

  const flags = parts.map(({ defaults }) => defaults);
  const bytes = rowBinaryWithDefaults(columns, values, flags, rows);
  async function* body() {
    yield bytes;
  }
  return { format: "RowBinaryWithDefaults", body, wishes: { input_format_binary_read_json_as_string: "1" } };
}

function contentChecksum(parts: readonly Part[], input: Schema): number {
  return parts.reduce((sum, { column, data, defaults }) => {
    const given = input.fields.find(({ name }) => name === column.field.name);
    const own = checksum(data, sum, given !== undefined && hasLooseOrder(given));
    return defaults ? crc32(defaults, own) : own;
  }, 0);
}

/** A source may give the keys of an object in another order each time it is read. */
function hasLooseOrder(field: Field): boolean {
  return (
    fieldKind(field) === "json" || DataType.isMap(field.type) || childFields(field.type).some(hasLooseOrder)
  );
}

function isMostlyFloats(parts: readonly Part[], rows: number): boolean {
  const bytes = (some: readonly Part[]) => some.reduce((sum, { data }) => sum + sizeOf(data, 0, rows), 0);
  return 2 * bytes(parts.filter(({ column }) => holdsFloatList(column))) > bytes(parts);
}
