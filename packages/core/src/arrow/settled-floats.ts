const settled = new WeakSet<ArrayBufferLike>();

/** Declares that floats, once written to this buffer, never change. A column may then be a view of it. */
export function markSettled(buffer: ArrayBufferLike): void {
  settled.add(buffer);
}

/** All the lists as one array without a copy, if they lie end to end in a settled buffer. */
export function viewOfSettled(lists: readonly unknown[]): Float32Array | undefined {
  const [first] = lists;
  if (!(first instanceof Float32Array) || !settled.has(first.buffer)) return undefined;

  const { buffer, byteOffset: start } = first;
  let end = start;
  for (const list of lists) {
    if (!(list instanceof Float32Array) || list.buffer !== buffer || list.byteOffset !== end)
      return undefined;
    end += list.byteLength;
  }
  return new Float32Array(buffer, start, (end - start) / 4);
}
