import { type NoticeHandler, type ReadOptions, reportReject, VecferryError } from "@vecferry/core/connector";
import type { RecordBatch } from "apache-arrow";
import { copyOut } from "../connection/copy.ts";
import { serverAnswer } from "../connection/errors.ts";
import type { Session } from "../connection/session.ts";
import { postgresNotices } from "../notices.ts";
import { quoteName, quoteNames, quoteTable } from "../sql-text.ts";
import { BatchDecoder, type DecodedBatch } from "./batch-decoder.ts";
import { keyLiteral } from "./divide-rows.ts";
import type { Reader } from "./plan-read.ts";
import { describeRelation, layoutDigest, type Relation, type SourceColumn } from "./relation.ts";
import { useSnapshot } from "./snapshot-holder.ts";
import { type Cursor, type PostgresSplit, whereClause } from "./split.ts";

const SNAPSHOT_ENDED = postgresNotices.postgres_snapshot_ended(
  "The rows were read at more than one moment, because the first snapshot had ended. Each row whose key stayed the same was read once.",
);
const ROWS_MAY_HAVE_MOVED = postgresNotices.postgres_rows_may_have_moved(
  "The table has no primary key and its splits could not share a snapshot, so a row that was updated meanwhile may be missed or doubled. Set partitions=1.",
);

/** Reads a split. If the connection breaks, an ordered split goes on after the last row that it has given. */
export async function* readSplit(
  reader: Reader,
  split: PostgresSplit,
  options: ReadOptions,
): AsyncGenerator<RecordBatch> {
  const { database } = reader;
  const { signal, onReject, onCursor, onNotice } = options;
  let cursor = options.cursor as Cursor | undefined;
  let attempt: AsyncGenerator<DecodedBatch> | undefined;
  let hasGivenRows = false;

  async function nextBatch(): Promise<IteratorResult<DecodedBatch>> {
    if (!attempt && hasGivenRows && !split.snapshot) onNotice?.(SNAPSHOT_ENDED);
    attempt ??= readFrom(reader, split, cursor, options);
    try {
      return await attempt.next();
    } catch (error) {
      attempt = undefined;
      if (split.ordered || !hasGivenRows || !(error instanceof VecferryError) || !error.transient)
        throw error;
      throw error.amend(`${error.message} Only a read in the order of a primary key can go on after that.`, {
        transient: false,
      });
    }
  }

  const endUse = split.snapshot && useSnapshot(database, split.snapshot, split.id);
  try {
    for (;;) {
      const { done, value } = await database.retry(signal, nextBatch);
      if (done) return;

      hasGivenRows = true;
      for (const reject of value.rejects) await reportReject(reject, onReject);
      if (split.ordered) cursor = value.cursor;
      if (value.batch.numRows === 0) continue;

      if (cursor) onCursor?.(cursor);
      yield value.batch;
    }
  } finally {
    await attempt?.return(undefined);
    await endUse?.({ jobStopped: signal?.aborted === true });
  }
}

/** One attempt, on a connection of its own. */
async function* readFrom(
  reader: Reader,
  split: PostgresSplit,
  cursor: Cursor | undefined,
  { signal, onNotice }: ReadOptions,
): AsyncGenerator<DecodedBatch> {
  const session = await reader.database.connect(signal);
  try {
    const sharesSnapshot = await beginRead(reader, session, split);
    const { relation, columns } = await describeSplit(reader, session, split);
    if (split.snapshot && !sharesSnapshot) reportOwnSnapshot(relation, onNotice);

    const keyNames = relation.key.map(({ name }) => name);
    const decoder = new BatchDecoder(columns, keyNames, cursor?.rows ?? 0);
    yield* copyOut(session, selectStatement(relation, columns, split, cursor), decoder);
  } finally {
    await session.close();
  }
}

/** Begins the split's transaction, and says whether it sees the rows that the plan's snapshot saw. */
async function beginRead(
  { database }: Reader,
  session: Session,
  { snapshot }: PostgresSplit,
): Promise<boolean> {
  // COPY is one statement, so it has one snapshot of its own.
  if (!snapshot) return database.begin(session, "read").then(() => false);

  try {
    await database.begin(session, "snapshot", snapshot.id);
  } catch (error) {
    if (serverAnswer(error)?.routine !== "ImportSnapshot" && serverAnswer(error)?.code !== "55000")
      throw error;
    await session.run("ROLLBACK");
    await database.begin(session, "snapshot");
  }
  return (await session.value("txid_current_snapshot()::text")) === snapshot.sees;
}

function reportOwnSnapshot({ key }: Relation, onNotice: NoticeHandler | undefined): void {
  onNotice?.(key.length > 0 ? SNAPSHOT_ENDED : ROWS_MAY_HAVE_MOVED);
}

/** Locks the relation against changes to its layout, and checks that the layout is still the plan's. */
export async function describeSplit({ config, subject }: Reader, session: Session, split: PostgresSplit) {
  // Describing a table locks it only for a moment. Any SELECT locks it to the end, and needs no further privilege.
  if ("table" in subject) await session.run(`SELECT FROM ${quoteTable(subject.table)} LIMIT 0`);

  const relation = await describeRelation(session, subject, config.text_columns);
  const columns = split.columns.flatMap((name) => relation.columns.filter((column) => column.name === name));
  if (layoutDigest(relation, columns) === split.layout) return { relation, columns };

  throw new VecferryError(
    "mismatch",
    "The source was altered, truncated, rewritten or replaced after the job had planned its read. Run the job again from its start.",
  );
}

function selectStatement(
  { from, key }: Relation,
  columns: readonly SourceColumn[],
  { conditions, ordered, limit }: PostgresSplit,
  cursor: Cursor | undefined,
): string {
  const keyNames = key.map(({ name }) => name);
  const outputs = [
    ...columns.map(({ name, asText }) => (asText ? printed(quoteName(name)) : quoteName(name))),
    ...keyNames.map((name) => `${quoteName(name)}::text`),
  ];
  const afterCursor = cursor ? [`(${quoteNames(keyNames)}) > ${keyLiteral(cursor.key)}`] : [];

  // ORDER BY prefers an output of the same name, so the key's columns are named by way of their table.
  const order = ordered ? ` ORDER BY ${keyNames.map((name) => `${from}.${quoteName(name)}`).join(", ")}` : "";
  const where = whereClause([...conditions, ...afterCursor]);
  return `SELECT ${outputs.join(", ")} FROM ${from}${where}${order}${limit === null ? "" : ` LIMIT ${limit}`}`;
}

/** A value as its type prints it. A cast to text gives something else for several types. */
function printed(column: string): string {
  return `CASE WHEN num_nulls(${column}) = 0 THEN format('%s', ${column}) END`;
}
