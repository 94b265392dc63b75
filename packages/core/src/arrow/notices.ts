import { defineNotices } from "../contract/notice.ts";

export const arrowNotices = defineNotices({
  floats_rounded: {
    kind: "change",
    meaning: "A program or a transform gave numbers with more digits than their float column keeps.",
  },
  text_converted: {
    kind: "change",
    meaning:
      "The first rows made a column one of integers or bytes, and a later row's text was read as such.",
  },
});
