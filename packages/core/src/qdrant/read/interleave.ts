/** Items of several generators as they come, with at most `width` generators running. */
export async function* interleave<T>(
  generators: readonly AsyncGenerator<T>[],
  width: number,
): AsyncGenerator<T> {
  const waiting = [...generators];
  const ready: (() => { generator: AsyncGenerator<T>; result: IteratorResult<T> })[] = [];
  let wake = () => {};
  let running = 0;

  // Not Promise.race: it would keep every item alive for as long as the slowest generator takes.
  const pull = (generator: AsyncGenerator<T> | undefined) => {
    if (!generator) return;
    running++;
    generator
      .next()
      .then(
        (result) => ready.push(() => ({ generator, result })),
        (error: unknown) =>
          ready.push(() => {
            throw error;
          }),
      )
      .then(() => wake());
  };

  for (const generator of waiting.splice(0, width)) pull(generator);

  for (; running > 0; running--) {
    while (ready.length === 0) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }

    const { generator, result } = (ready.shift() as (typeof ready)[0])();
    if (!result.done) yield result.value;
    pull(result.done ? waiting.shift() : generator);
  }
}
