import { defineNotices } from "@vecferry/core";

export const commandNotices = defineNotices({
  column_not_seen: {
    kind: "caution",
    meaning:
      "`--columns` or `--where` names a key that none of the first rows has. Rows without a schema may have any key, so this is no error.",
  },
});
