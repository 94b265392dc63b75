import { defineNotices } from "@vecferry/core";

export const sparkNotices = defineNotices({
  spark_option_ignored: {
    kind: "caution",
    meaning: "A Spark job passed an option that its format does not have, or that Spark itself decides.",
  },
  spark_rows_rejected: {
    kind: "loss",
    meaning: "A DataFrame write set rows aside in its `rejects` folder.",
  },
  spark_union_of_nulls: {
    kind: "change",
    meaning:
      "A union joins a column in which null stands for an absent key with one in which it is a value. " +
      "All rows are written as the first input says.",
  },
  spark_input_unconfirmed: {
    kind: "caution",
    meaning:
      "On this PySpark the wheel cannot tell whether a task's input was cut short, so a failed attempt may double rows.",
  },
  spark_call_warning: {
    kind: "caution",
    meaning: "A Python helper such as `write_qdrant_points` passes on a warning of its connector.",
  },
});
