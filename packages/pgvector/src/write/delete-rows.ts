import { ByteWriter, type Row, VecferryError } from "@vecferry/core/connector";
import { describeTable } from "../catalog/describe-table.ts";
import { quoteNames, quoteTable, showTable } from "../sql-text.ts";
import type { Writer } from "./job-state.ts";
import { keyOf } from "./map-columns.ts";
import { toParameters } from "./row-buffer.ts";
import { RowEncoder } from "./row-encoder.ts";
import { MAX_PARAMETERS, placeholders } from "./store-rows.ts";

/** Deletes the rows that have the keys of the given ones, in one transaction. */
export async function deleteRows(
  { database, config, target }: Writer,
  stored: readonly Row[],
  signal: AbortSignal | undefined,
): Promise<void> {
  if (stored.length === 0) return;

  await database.transaction("write", signal, async (session) => {
    const table = await describeTable(session, target);
    if (!table) throw new VecferryError("not_found", `There is no table "${showTable(target)}".`);

    const key = keyOf(table, config);
    if (key.length === 0) {
      const message = `${showTable(table)} has no primary key by which rows could be deleted. Add one, or name a unique index with primary_key.`;
      throw new VecferryError("unsupported", message);
    }

    const mapped = key.map((column) => ({
      column,
      path: [column],
      asText: config.text_columns.includes(column),
    }));
    const encoder = new RowEncoder(table, mapped, key);
    const casts = encoder.columns.map(({ cast }) => `::${cast}`);
    const rowsPerStatement = Math.ceil(MAX_PARAMETERS / key.length);

    for (let at = 0; at < stored.length; at += rowsPerStatement) {
      const rows = stored.slice(at, at + rowsPerStatement);
      const parameters = rows.flatMap((row) => keyParameters(encoder, row));
      const matching = `FROM ${quoteTable(table)} WHERE (${quoteNames(key)}) IN (VALUES ${placeholders(rows.length, casts)})`;

      // A policy or a trigger keeps a row without an error.
      const { rowCount } = await session.run(`DELETE ${matching}`, parameters);
      if (rowCount !== rows.length && (await session.value(`EXISTS (SELECT ${matching})`, parameters))) {
        throw new VecferryError(
          "refused",
          `A policy, trigger or rule of ${showTable(table)} keeps rows from being deleted.`,
        );
      }
    }
  });
}

function keyParameters(encoder: RowEncoder, row: Row) {
  const values = encoder.parse(row);
  if (values.includes(null)) {
    throw new VecferryError(
      "unsupported",
      "A row whose key is null cannot be told from others, so it is not deleted.",
    );
  }

  const out = new ByteWriter();
  encoder.write(values, out);
  return toParameters(out.bytes, 0, encoder.columns);
}
