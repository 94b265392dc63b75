import { defineNotices } from "@vecferry/core";

export const syncNotices = defineNotices({
  deletion_withheld: {
    kind: "loss",
    meaning:
      "`sync` was to delete extra rows and did not, because the source had bad rows or may hide some. The count is the extra rows.",
  },
  deletion_needs_force: {
    kind: "caution",
    meaning: "A dry run of `sync` found more to delete than a real run would delete without `force`.",
  },
  extra_rows_unknown: {
    kind: "caution",
    meaning:
      "The target lacks a column that the filter tests, so `sync` cannot tell which of its other rows are extra.",
  },
  target_rows_unreadable: {
    kind: "loss",
    meaning:
      "Rows of the target could not be read. `sync` writes those that the source has again, and leaves the others.",
  },
  rows_keep_differing: {
    kind: "caution",
    meaning:
      "Three passes of `sync` in a row wrote the same rows, so something may be changing them each time.",
  },
  since_field_partial: {
    kind: "caution",
    meaning:
      "A pass with `since_field` does not see deleted rows, nor changes that left that field old or empty.",
  },
  since_field_unusable: {
    kind: "caution",
    meaning: "`since_field` holds neither only times nor only numbers, so every pass reads all rows.",
  },
  since_field_outlier: {
    kind: "caution",
    meaning:
      "`since_field` holds a value far ahead of the clock or of its other values. Later passes do not start from it.",
  },
  sync_pass_failed: {
    kind: "caution",
    meaning: "A pass under `watch` met a failure that may go away, and the next pass made up for it.",
  },
});
