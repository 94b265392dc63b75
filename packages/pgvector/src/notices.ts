import { defineNotices } from "@vecferry/core/connector";

export const postgresNotices = defineNotices({
  postgres_row_security: {
    kind: "loss",
    missesRows: true,
    meaning:
      "Row-level security applies to the source table, so only the rows that this user may see were read.",
  },
  postgres_snapshot_ended: {
    kind: "caution",
    meaning:
      "A split could not use the plan's snapshot, and saw the table at a later moment. Each row whose key stayed the same was read once.",
  },
  postgres_rows_may_have_moved: {
    kind: "loss",
    missesRows: true,
    meaning:
      "A split of a table without a primary key could not use the plan's snapshot, so a row that was updated meanwhile may be missed or doubled.",
  },
  postgres_changed_before_resume: {
    kind: "loss",
    meaning:
      "The source table changed before the job was resumed. Changes to the part that was already copied did not arrive.",
  },
  postgres_triggers: {
    kind: "caution",
    meaning:
      "The target table has triggers or rules that may change the rows that it is given. `--verify` shows whether they do.",
  },
  postgres_rows_skipped: {
    kind: "loss",
    meaning: "A trigger or rule of the target table skipped rows, or sent them to another table.",
  },
  postgres_generated_column: {
    kind: "change",
    meaning: "The target table computes a column itself, so the input's values for it were not written.",
  },
  postgres_sequence_behind: {
    kind: "caution",
    meaning:
      "The user may not move a column's sequence past the values that were written, so a later INSERT may collide with them.",
  },
  postgres_value_changed: {
    kind: "change",
    meaning:
      "A column's type changed values: `real` or `halfvec` rounded them, `sparsevec` left out an entry of 0, `char` padded text, or `jsonb` or `numeric` stored -0.0 as 0.",
  },
});
