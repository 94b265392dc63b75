import { defineNotices } from "@vecferry/core";

/** What reading or writing ClickHouse may change, drop or be unable to promise. */
export const clickhouseNotices = defineNotices({
  unmerged_rows: {
    kind: "caution",
    meaning:
      "A table whose engine merges rows was read without `FINAL`, so old versions and deleted rows may be among the rows.",
  },
  final_per_shard: {
    kind: "caution",
    meaning:
      "`FINAL` merges within each shard, and the table's sharding key may put rows with one key on several shards.",
  },
  split_may_miss_rows: {
    kind: "loss",
    missesRows: true,
    meaning:
      "`partitionColumn` is a column that merges change, so a row can move between splits while they are read.",
  },
  read_may_be_cut: {
    kind: "loss",
    missesRows: true,
    meaning: "A ClickHouse setting that the job's own options give can end an answer early without an error.",
  },
  read_may_be_stale: {
    kind: "loss",
    missesRows: true,
    meaning:
      "The replica that was read had not fetched every insert, or a setting that the user cannot change may hide rows.",
  },
  insert_may_be_lost: {
    kind: "loss",
    meaning:
      "ClickHouse restarted while an insert into a table that is not replicated was under way, so it may have dropped the repeated insert. The count is its rows.",
  },
  row_policy_applies: {
    kind: "loss",
    missesRows: true,
    meaning:
      "A row policy applies to the ClickHouse table, so only the rows that this user may see were read.",
  },
  columns_not_granted: {
    kind: "loss",
    meaning:
      "The ClickHouse user has grants on some of the table's columns only, and the others were not read.",
  },
  nulls_read_as_empty: {
    kind: "change",
    meaning:
      "The column in which vecferry marks null lists, maps and structs could not be read, so they were read as empty.",
  },
  definition_ignored: {
    kind: "caution",
    meaning:
      "Options that define a new table were ignored, because the table exists and keeps its definition.",
  },
  table_redefined: {
    kind: "change",
    meaning: "An overwrite changed a part of the table's definition that no option named.",
  },
  cannot_deduplicate: {
    kind: "caution",
    meaning:
      "The table, or one that it feeds, may not recognise a repeated insert. The job cannot be resumed, and running it again may double rows.",
  },
  inserts_not_confirmed: {
    kind: "loss",
    meaning:
      "The user's settings make ClickHouse answer before it has stored an insert, or drop one that equals an earlier one.",
  },
  engine_replicated: {
    kind: "caution",
    meaning: "A table got the `Replicated` form of its engine, so that every replica holds its rows.",
  },
  rows_on_one_server: {
    kind: "caution",
    meaning: "The table exists on several servers, but its rows go to only one of them or to one shard.",
  },
  replicas_behind: {
    kind: "caution",
    meaning:
      "An overwrite is complete, but a replica was not seen to apply it. It serves the old rows until it does.",
  },
  views_not_updated: {
    kind: "caution",
    meaning:
      "An overwrite does not pass through materialized views, so they keep what the old rows gave them.",
  },
  partitions_rewritten: {
    kind: "caution",
    meaning:
      "`overwrite_where` covers partitions only in part, so their other rows were copied. It counts those rows.",
  },
  target_merges_rows: {
    kind: "caution",
    meaning: "The table's engine merges rows that share a sorting key, also with rows that it already holds.",
  },
  merges_not_counted: {
    kind: "loss",
    meaning: "The table's engine merges or cancels rows, and the job cannot count how many.",
  },
  target_discards_rows: {
    kind: "caution",
    meaning: "The table has a TTL or the engine `Null`, so it may not keep the rows that it accepts.",
  },
  nulls_replaced: {
    kind: "change",
    meaning:
      "With `null_as_default`, nulls were stored as a default, or dropped from a `JSON` column. It counts values.",
  },
  column_rounds_floats: {
    kind: "change",
    meaning: "Floats lost digits in a `Float32` or `BFloat16` column. It counts values.",
  },
  stored_as_text: {
    kind: "change",
    meaning: "A column that is not text went into a `String` column, so its values read back as text.",
  },
  json_changed: {
    kind: "change",
    meaning:
      "ClickHouse's `JSON` type changes some values: it skips declared paths, fills in typed ones, and reads `1.0` back as `1`.",
  },
  column_not_verified: {
    kind: "caution",
    meaning: "An `EPHEMERAL` column is not stored, so `verify` cannot compare it.",
  },
});

/** Where a notice goes when a program gives no `on_warning`. */
export function emitWarning(message: string): void {
  process.emitWarning(message, "VecferryWarning");
}
