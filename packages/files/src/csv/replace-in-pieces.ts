const PIECE = 65_536;

/**
 * Applies `replace` to a long text piece by piece: in one go it would keep a node on the heap for each match, and a
 * cell may have millions. Each of the `marks` stays in one piece with the character that it escapes.
 */
export function replaceInPieces(text: string, marks: string, replace: (piece: string) => string): string {
  if (text.length <= PIECE) return replace(text);

  const pieces: Buffer[] = [];
  for (let start = 0; start < text.length; ) {
    let end = start;
    while (end < start + PIECE) end += marks.includes(text[end] ?? "") ? 2 : 1;

    pieces.push(Buffer.from(replace(text.slice(start, end)), "utf16le"));
    start = end;
  }
  return Buffer.concat(pieces).toString("utf16le");
}
