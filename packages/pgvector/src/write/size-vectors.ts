import { vectors } from "@vecferry/core/connector";
import type { RecordBatch } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import type { Session } from "../connection/session.ts";
import { quoteName, quoteTable } from "../sql-text.ts";
import { MAX_ELEMENTS } from "../types/vector-codecs.ts";
import { type JobState, requireDestination } from "./job-state.ts";
import { type RowEncoder, valueAt } from "./row-encoder.ts";

/** For each new vector column that has no size yet, the size that most vectors of the batch have. */
export function findVectorSizes(
  batch: RecordBatch,
  encoder: RowEncoder,
  { unsized }: JobState,
): Map<string, number> {
  const sizes = new Map<string, number>();

  for (const { name, path, type } of encoder.columns) {
    if (type.modifier >= 0 || !unsized.includes(name)) continue;

    const read = encoder.readerOf(batch);
    const counts = new Map<number, number>();
    for (let index = 0; index < batch.numRows; index++) {
      try {
        const value = valueAt(read(index), path);
        const size = value === null ? 0 : vectors.dense(value).length;
        if (size > 0 && size <= MAX_ELEMENTS) counts.set(size, (counts.get(size) ?? 0) + 1);
      } catch {
        // The row has no size to tell. It is rejected when it is encoded.
      }
    }

    const [commonest] = [...counts].sort(([, left], [, right]) => right - left);
    if (commonest) sizes.set(name, commonest[0]);
  }
  return sizes;
}

/**
 * Gives columns their size, unless another task has been first, and describes the table again. Every task does this
 * before it writes a vector, so the columns hold only nulls so far.
 */
export async function setVectorSizes(
  session: Session,
  state: JobState,
  sizes: Map<string, number>,
): Promise<Table> {
  const destination = quoteTable(state.destination);
  await session.run(`LOCK TABLE ${destination}`);

  const { columns } = await requireDestination(session, state);
  const changes = columns
    .filter(({ name, type }) => type.modifier < 0 && sizes.has(name))
    .map(({ name, cast }) => `ALTER ${quoteName(name)} TYPE ${cast}(${sizes.get(name)})`);

  if (changes.length > 0)
    await session.run(`ALTER TABLE ${destination} ${changes.join(", ")}`, [], { patient: true });
  return requireDestination(session, state);
}
