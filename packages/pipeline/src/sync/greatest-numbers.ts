type Numeric = number | bigint;

/** Up to half of these may be doubted. */
const KEPT_VALUES = 32;

/** A leap is worth telling the user if it is this many times both the range of the values below it and the overlap. */
const OUTLIER_FACTOR = 1000;

/**
 * The greatest values of a counter. One wrong value would hide every later change if passes started from it, and no
 * clock tells that a number is wrong. So a few values that lie further above the others than those lie apart are
 * doubted. If the counter has really leapt, passes only read more than they must, until more values have followed.
 */
export class GreatestNumbers {
  /** Distinct, and in ascending order. */
  private readonly greatest: Numeric[] = [];
  private least: Numeric = Infinity;

  get isEmpty(): boolean {
    return this.greatest.length === 0;
  }

  add(value: Numeric): void {
    const { greatest } = this;
    if (value < this.least) this.least = value;
    if (greatest.length === KEPT_VALUES && value <= (greatest[0] as Numeric)) return;

    const at = greatest.findLastIndex((each) => each < value) + 1;
    if (at < greatest.length && value >= (greatest[at] as Numeric)) return;
    greatest.splice(at, 0, value);
    if (greatest.length > KEPT_VALUES) greatest.shift();
  }

  /** The greatest value that is not doubted. */
  greatestTrusted(): Numeric | undefined {
    return this.findLeap((range) => range)?.from ?? this.greatest.at(-1);
  }

  /** A doubted value that is very far from the others. */
  outlier(overlap: number): Numeric | undefined {
    return this.findLeap((range) => OUTLIER_FACTOR * Math.max(range, overlap, 1))?.to;
  }

  /** The first step in the upper half of the values that is longer than `limit` allows after the range below it. */
  private findLeap(limit: (range: number) => number): { from: Numeric; to: Numeric } | undefined {
    const { greatest, least } = this;

    for (let at = Math.ceil(greatest.length / 2); at < greatest.length; at++) {
      const [from, to] = [greatest[at - 1] as Numeric, greatest[at] as Numeric];
      if (Number(to) - Number(from) > limit(Number(from) - Number(least))) return { from, to };
    }
    return undefined;
  }
}
