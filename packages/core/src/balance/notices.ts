import { defineNotices } from "../contract/notice.ts";

export const balanceNotices = defineNotices({
  rows_merged: {
    kind: "loss",
    meaning:
      "Rows share an id, and the target keeps one row for each id. The count is the result's `merged`.",
  },
  merged_unknown: {
    kind: "loss",
    meaning: "The ids of some written rows could not be compared, so `merged` may be too low.",
  },
  target_emptied: {
    kind: "loss",
    meaning:
      "An overwrite had no rows to write, so it removed the target's old rows and put none in their place.",
  },
  columns_left_out: {
    kind: "loss",
    meaning: "Arrow data has a column that the `schema` option does not name, so it is not written.",
  },
  connector_warning: {
    kind: "caution",
    meaning: "A connector gave a warning that has no code of its own.",
  },
});
