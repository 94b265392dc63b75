/**
 * Some ids as plain JSON. A number is a safe integer, a pair is the first of some consecutive integers and how many
 * there are, and text is any other id in the form that `idKey` gives.
 * @internal
 */
export type PackedIds = (number | string | [first: number, count: number])[];

/** An id's text may be a slice that keeps its whole row in memory, so only a few are held. */
const MAX_HELD = 256;

/** Starts the key of an id that is not text, so that `1` and `"1"` stay apart. */
const NUMBER_MARK = "\0";

/** Text that is equal only for equal ids. */
function idKey(id: string | number | bigint): string {
  if (typeof id !== "string") return NUMBER_MARK + id;
  return id.startsWith(NUMBER_MARK) ? NUMBER_MARK + id : id;
}

/** The id behind a key, for a message. */
export function describeIdKey(key: string): string {
  const text = key.startsWith(NUMBER_MARK) ? key.slice(1) : key;
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

/**
 * Packs the ids that one task stores. Consecutive integers, the usual ids, cost one comparison each.
 * @internal
 */
export class IdRecorder {
  /** How many ids it has been given. */
  count = 0;
  private held: PackedIds = [];
  private runStart = 0;
  private runLength = 0;

  constructor(private readonly emit: (ids: PackedIds) => void) {}

  /** Serves as `Task.onId`. */
  readonly record = (given: string | number | bigint): void => {
    const id = typeof given === "bigint" && Number.isSafeInteger(Number(given)) ? Number(given) : given;
    this.count++;

    if (typeof id !== "number" || !Number.isSafeInteger(id)) {
      this.held.push(idKey(id));
    } else if (this.runLength > 0 && id === this.runStart + this.runLength) {
      this.runLength++;
    } else {
      this.endRun();
      this.runStart = id;
      this.runLength = 1;
    }
    if (this.held.length >= MAX_HELD) this.flush();
  };

  flush(): void {
    this.endRun();
    if (this.held.length === 0) return;

    const { held } = this;
    this.held = [];
    this.emit(held);
  }

  private endRun(): void {
    if (this.runLength > 0)
      this.held.push(this.runLength > 1 ? [this.runStart, this.runLength] : this.runStart);
    this.runLength = 0;
  }
}
