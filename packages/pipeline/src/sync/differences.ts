import { type Expectation, type Reject, type Row, toReject } from "@vecferry/core";
import { FindingList } from "../verify/comparison.ts";
import type { Change, Origin } from "./change-writer.ts";
import type { SyncPass } from "./counts.ts";
import type { ExtraRows } from "./extra-rows.ts";
import type { Scope } from "./filter-scope.ts";

export interface DifferencesOptions {
  rules: Expectation;
  examples: number;
  /** Which of the target's rows can be extra. Without it, none can. */
  scope: Scope | undefined;
  /** Present if extra rows are to be deleted. */
  extraRows: ExtraRows | undefined;
  onReject(reject: Reject, origin: Origin): unknown;
}

/** Judges each row or pair of rows by the sink's own expectation, as `verify` does, and keeps the tally of a pass. */
export class Differences {
  unchanged = 0;
  merged = 0;
  /** The target's rows that are within the scope and have no counterpart. */
  extra = 0;
  /** The scope left out a source row, though all of those met the filters, or could not decide on a row of the target. */
  scopeIsWrong = false;
  private readonly found: Record<keyof SyncPass["first"], FindingList>;

  constructor(private readonly options: DifferencesOptions) {
    const list = () => new FindingList(options.examples);
    this.found = { added: list(), changed: list(), extra: list() };
  }

  get rules(): Expectation {
    return this.options.rules;
  }

  /** The row that the target should hold, or the reject if the sink would not store it. */
  expect(read: () => Row): { input: Row; expected: Row; reject?: undefined } | { reject: Reject } {
    let input: Row | undefined;
    try {
      input = read();
      const expected = this.rules.expected(input);
      if (this.options.scope?.(expected) === false) this.scopeIsWrong = true;
      return { input, expected };
    } catch (error) {
      return { reject: toReject(error, 0, input ?? "") };
    }
  }

  reject(reject: Reject, origin: Origin): unknown {
    return this.options.onReject(reject, origin);
  }

  /** What to do about a source row, given the target's rows with its key. `order` is its number in the source. */
  judge(expected: Row, stored: readonly Row[], order: number): Change["kind"] | undefined {
    const { rules } = this;
    const detail = stored.map((row) => rules.difference(expected, rules.actual(row))).find(Boolean);
    if (stored.length > 0 && detail === undefined) {
      this.unchanged++;
      return undefined;
    }

    const kind = stored.length > 0 ? "changed" : "added";
    this.found[kind].add(order, () => ({ id: rules.key(expected), ...(detail && { detail }) }));
    return kind;
  }

  /** Takes a row that only the target has. */
  addExtra(stored: Row, order: number): void {
    const { rules, scope, extraRows } = this.options;
    // An expectation may change the row that it is given, and deleting needs the row as it was read.
    const actual = rules.actual({ ...stored });
    if (!scope) return;

    const isWithin = scope(actual);
    if (isWithin === undefined) this.scopeIsWrong = true;
    if (!isWithin) return;

    this.extra++;
    this.found.extra.add(order, () => ({ id: rules.key(actual) }));
    extraRows?.add(stored);
  }

  first(): SyncPass["first"] {
    const { added, changed, extra } = this.found;
    return {
      added: added.findings().first,
      changed: changed.findings().first,
      extra: extra.findings().first,
    };
  }
}
