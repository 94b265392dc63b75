import { defineNotices } from "@vecferry/core";

export const pipelineNotices = defineNotices({
  source_count_moved: {
    kind: "loss",
    meaning:
      "The source's own count changed during the read, or differs from the rows read. The count is the gap.",
  },
  source_not_counted: {
    kind: "caution",
    meaning: "The source failed to count itself, so a read that ended early would not be noticed.",
  },
  rejects_not_kept: {
    kind: "loss",
    meaning: "`max_rejects` let bad rows pass, and there is no rejects file to keep them.",
  },
  rejects_file_shortened: {
    kind: "loss",
    meaning: "The rejects file no longer has all the rows that an earlier run of the job wrote to it.",
  },
  transform_changed_count: {
    kind: "caution",
    meaning: "The transform returned more or fewer rows than it was given. The count is the difference.",
  },
  resume_repeats_splits: {
    kind: "caution",
    meaning: "The source has no fixed order, so a resumed job copies each unfinished split again.",
  },
  resume_starts_over: {
    kind: "caution",
    meaning: "The job has a checkpoint, but an interrupted run starts from the beginning.",
  },
  verified_after_commit: {
    kind: "caution",
    meaning:
      "The target cannot show an overwrite's rows before they replace the old ones, so they are verified after.",
  },
  compared_as_text: {
    kind: "caution",
    meaning:
      "A column is text in the source and has another type in the target, so `verify` compares its text.",
  },
});
