import type { ColumnPath, Filter } from "./filter.ts";

/** The stretches between a pattern's `%` signs. In each, null stands for `_`. A backslash escapes. */
function likeParts(pattern: string): (string | null)[][] {
  const parts: (string | null)[][] = [[]];

  for (const [token] of pattern.matchAll(/\\[\\%_]|./gsu)) {
    if (token === "%") parts.push([]);
    else parts.at(-1)?.push(token === "_" ? null : token.replace(/^\\(?=.)/, ""));
  }
  return parts;
}

/** The simplest filter that means `column LIKE pattern`, since sources push the simple ones down. */
export function likeFilter(column: ColumnPath, pattern: string): Filter {
  const parts = likeParts(pattern);
  const outline = parts.map((part) => (part.includes(null) ? "?" : part.length > 0 ? "x" : "")).join("%");
  const value = parts.flat().join("");

  const op = ({ x: "=", "": "=", "x%": "starts_with", "%x": "ends_with", "%x%": "contains" } as const)[
    outline
  ];
  return op ? { op, column, value } : { op: "like", column, value: pattern };
}

/** Finds the stretches one after the other: one regular expression for them all could backtrack for ages. */
export function likeMatcher(pattern: string): (text: string) => boolean {
  const stretches = likeParts(pattern).map((part, index, { length }) => {
    const body = part.map((char) => (char === null ? "." : `\\u{${char.codePointAt(0)?.toString(16)}}`));
    return new RegExp(`${index === 0 ? "^" : ""}${body.join("")}${index === length - 1 ? "$" : ""}`, "gsu");
  });

  return (text) => {
    let at = 0;
    return stretches.every((stretch) => {
      stretch.lastIndex = at;
      const found = stretch.test(text);
      at = stretch.lastIndex;
      return found;
    });
  };
}
