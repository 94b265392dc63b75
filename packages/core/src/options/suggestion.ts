/**
 * ` Did you mean "x"?` for the nearest of `names`, or nothing when none is near.
 * @internal
 */
export function suggestion(given: string, names: readonly string[]): string {
  const fold = (name: string) => name.toLowerCase().replace(/[\s_-]/g, "");
  const wanted = fold(given).slice(0, 100);

  let best: string | undefined;
  let bestScore = Math.max(2, wanted.length / 3) + 0.5;
  for (const name of names) {
    const folded = fold(name);
    const related =
      Math.min(wanted.length, folded.length) > 2 && (folded.includes(wanted) || wanted.includes(folded));
    const score = Math.min(editDistance(wanted, folded), related ? 2 : Infinity);
    if (score < bestScore) [best, bestScore] = [name, score];
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}

function editDistance(left: string, right: string): number {
  let row = Array.from({ length: right.length + 1 }, (_, index) => index);

  for (let i = 0; i < left.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < right.length; j++) {
      const replaced = (row[j] as number) + (left[i] === right[j] ? 0 : 1);
      next.push(Math.min(replaced, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[right.length] as number;
}
