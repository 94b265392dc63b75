import { describe, expect, it } from "vitest";
import { printable } from "../src/terminal/printable.ts";
import { progressLine } from "../src/terminal/progress-display.ts";
import { tableLines } from "../src/terminal/table.ts";

describe("a table", () => {
  const rows = [
    { id: 2n ** 63n, title: "七人の侍, a long film" },
    { id: 1, title: null, more: true },
  ];

  it("aligns wide characters, and tells null from absent", () => {
    expect(tableLines(rows, ["id"])).toEqual([
      "                 id  title                  more",
      "───────────────────  ─────────────────────  ────",
      "9223372036854775808  七人の侍, a long film",
      "                  1  null                   true",
    ]);
  });

  it("cuts text to fit, but never a number", () => {
    expect(tableLines(rows, [], { fit: 36 })[2]).toBe("9223372036854775808  七人の侍…");
  });
});

describe("a progress line", () => {
  const progress = { phase: "copy", read: 25_000, written: 0, rejected: 0, total: 100_000 } as const;

  it("gives way to the status of a step that moves no rows", () => {
    const status = "Indexing: 1,000 of 6,000 vectors";
    expect(progressLine({ ...progress, status }, 0)).toBe(status);
    expect(progressLine({ ...progress, status }, 0, 9)).toBe("Indexing");
  });

  it("has the rate and the time left, and a bar where there is room", () => {
    expect(progressLine(progress, 1000)).toBe(
      "Copying 25% 25,000 of 100,000 rows, 1,000 rows/s, 1 min 15 s left",
    );
    expect(progressLine(progress, 1000, 80)).toContain("Copying ███░░░░░░░░░ 25%");
    expect(progressLine(progress, 1000, 30)).toHaveLength(29);
  });

  it("promises nothing once the estimate has proved wrong", () => {
    expect(progressLine({ ...progress, total: 10, rejected: 2 }, 5)).toBe(
      "Copying 25,002 rows, 5 rows/s, 2 rejected",
    );
  });
});

describe("printable", () => {
  it("escapes what a terminal would act on, and leaves JSON meaning the same", () => {
    const json = JSON.stringify("\u001b \u007f \u009b \u202e é");

    expect(printable(json)).toBe('"\\u001b \\u007f \\u009b \\u202e é"');
    expect(JSON.parse(printable(json))).toBe(JSON.parse(json));
  });
});
