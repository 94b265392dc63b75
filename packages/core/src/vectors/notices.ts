import { defineNotices } from "../contract/notice.ts";

export const vectorNotices = defineNotices({
  vector_rounded: {
    kind: "change",
    meaning:
      "Vectors held more digits than the target's float32 or float16 keeps, so their values were rounded. It counts vectors.",
  },
});
