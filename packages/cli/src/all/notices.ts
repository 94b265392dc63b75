import { defineNotices } from "@vecferry/core";

export const allNotices = defineNotices({
  alias_moved: {
    kind: "caution",
    meaning:
      "`--all` made an alias on the target lead to another collection than before, as it does on the source.",
  },
  extra_aliases: {
    kind: "caution",
    meaning: "`sync --all` found aliases that only the target has. It deletes no alias.",
  },
  extra_collections: {
    kind: "caution",
    meaning: "`sync --all` found collections that only the target has. It deletes no collection.",
  },
  collections_left_backup: {
    kind: "caution",
    meaning:
      "An overwritten backup held collections that the source no longer has, and the new backup lacks them.",
  },
});
