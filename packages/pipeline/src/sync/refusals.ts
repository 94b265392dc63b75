// The cases in which a pass could pair or delete the wrong rows, and so refuses to.
import {
  filterColumns,
  type NoticeHandler,
  optionError,
  type Plan,
  type Row,
  type VecferryError,
} from "@vecferry/core";
import { syncNotices } from "./notices.ts";
import type { SyncSettings } from "./options.ts";

export function refuseNarrowedSource(settings: SyncSettings, { narrowedBy = [] }: Plan): void {
  const [name] = narrowedBy;
  if (name === undefined || !settings.delete || settings.force) return;

  throw optionError(
    `The source's option "${name}" leaves rows out, and their counterparts would be deleted as extra. Select rows with --where (the option filters), which also limits what is deleted, or add --force.`,
  );
}

export function noKeyError({ to }: SyncSettings): VecferryError {
  return optionError(
    `sync pairs rows by their key, and these rows get none in ${to.name}. Name the column that holds the id, or give the target a primary key.`,
  );
}

/** With a part of the key missing, a row could be taken for stored because another row is like it. */
export function requireWholeKey(
  { to }: SyncSettings,
  keyColumns: readonly string[] | undefined,
  examples: readonly { expected: Row }[],
): void {
  const lacked = keyColumns?.find((name) => examples.every(({ expected }) => expected[name] === undefined));
  if (lacked === undefined || examples.length === 0) return;

  throw optionError(
    `sync pairs rows by their key, which in ${to.name} includes "${lacked}", and these rows have none. Give it as a column of the rows, not as an option of the target.`,
  );
}

/** Not knowing which of the target's rows are within the filters is an error with `delete`, and otherwise a notice. */
export function reportUnknownScope(settings: SyncSettings, onNotice: NoticeHandler): void {
  const tested = new Set(filterColumns(settings.filters ?? []).map((path) => `"${[path].flat().join(".")}"`));
  const problem = `The target lacks a value that the filter tests (${[...tested].join(", ")}), or holds it as another type or in an uncertain place, so sync cannot tell which of its rows are within the filter`;

  if (settings.delete) {
    throw optionError(
      `${problem}, and deletes none. Test only values that the target holds as they are, or sync without delete.`,
    );
  }
  onNotice(syncNotices.extra_rows_unknown(`${problem}, and counts none as extra.`));
}
