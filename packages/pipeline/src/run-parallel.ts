/** Runs `work` on items in their order, some at a time. A failure aborts `stop`, and all work is awaited. */
export async function runParallel<T>(
  items: readonly T[],
  concurrency: number,
  stop: (error: unknown) => void,
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  const failures: unknown[] = [];
  let next = 0;

  const worker = async () => {
    try {
      while (next < items.length && failures.length === 0) await work(items[next++] as T);
    } catch (error) {
      failures.push(error);
      stop(error);
    }
  };

  await Promise.all(Array.from({ length: Math.min(concurrency, items.length) }, worker));
  if (failures.length > 0) throw failures[0];
}
