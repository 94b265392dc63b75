import { batchesOf, inputItems, type RowInput } from "../contract/row-input.ts";
import { copyValue } from "../values/copy-value.ts";
import { throwIfAborted } from "../vecferry-error.ts";

/** Reads a program's rows once, and lets the job look at the first of them before it begins. */
export class InputReader {
  /** An array holds all its rows at once. Any other input may fill the same object again for its next row. */
  readonly isArray: boolean;
  private readonly iterator: Iterator<object> | AsyncIterator<object>;
  private readonly isAsync: boolean;
  private readonly first: object[] = [];
  private done = false;

  constructor(
    input: RowInput,
    private readonly signal: AbortSignal | undefined,
  ) {
    const items = inputItems(input);
    this.isArray = Array.isArray(items);
    this.isAsync = Symbol.asyncIterator in items;
    this.iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  }

  /** The first items: `count` of them, or fewer if the input ends or gives Arrow data. */
  async peek(count: number): Promise<readonly object[]> {
    const { first } = this;

    while (first.length < count && !this.done && !batchesOf(first.at(-1))) {
      throwIfAborted(this.signal);
      if (!this.isArray && first.length > 0) first.push(copyValue(first.pop()) as object);

      const next = (
        this.isAsync ? await this.iterator.next() : this.iterator.next()
      ) as IteratorResult<object>;
      if (next.done) this.done = true;
      else first.push(next.value);
    }
    return first;
  }

  /** Gives every item to `take`, and waits only when that returns a promise: an await for each row is slow. */
  async giveTo(take: (item: object) => Promise<unknown> | undefined): Promise<void> {
    const { iterator, isAsync, signal } = this;

    for (const item of this.first.splice(0)) {
      throwIfAborted(signal);
      const waiting = take(item);
      if (waiting) await waiting;
    }

    while (!this.done) {
      const next = (isAsync ? await iterator.next() : iterator.next()) as IteratorResult<object>;
      throwIfAborted(signal);
      this.done = next.done === true;

      const waiting = next.done ? undefined : take(next.value);
      if (waiting) await waiting;
    }
  }

  /** Lets an unfinished input free what it holds. */
  async close(): Promise<void> {
    if (this.done) return;
    this.done = true;
    await this.iterator.return?.();
  }
}
