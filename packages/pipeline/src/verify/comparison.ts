import { createHash } from "node:crypto";
import type { Expectation, Row } from "@vecferry/core";
import { decodeRow } from "./row-bytes.ts";
import type { Entry, Partition } from "./spill.ts";
import type { Findings } from "./verification.ts";

/** Counts findings of one kind, and keeps the earliest. */
export class FindingList {
  private count = 0;
  private readonly kept: { order: number; id: string; detail?: string }[] = [];

  constructor(private readonly size: number) {}

  add(order: number, describe: () => { id: string; detail?: string }, times = 1): void {
    this.count += times;
    if (this.kept.length === this.size && order >= (this.kept.at(-1)?.order ?? -1)) return;

    this.kept.push({ order, ...describe() });
    this.kept.sort((left, right) => left.order - right.order).splice(this.size);
  }

  findings(): Findings {
    return { count: this.count, first: this.kept.map(({ order: _, ...finding }) => finding) };
  }
}

/** A source row, and how many like it the target has yet to show. */
interface ExpectedRow {
  entry: Entry;
  times: number;
  row?: Row;
}

/** The rows of both sides under one key. */
interface Group {
  /** The source's rows that are not matched yet, by their digest once there are several. */
  expected: Map<string, ExpectedRow>;
  /** The first of the target's rows that matched none of them. */
  unmatched: Entry[];
}

/** Stands in for the digest of a key's only row, which is not worth computing. */
const ONLY_ROW = "";

/** Matches the two sides, one partition at a time. */
export class Comparison {
  private matched = 0;
  private replaced = 0;

  constructor(
    private readonly rules: Expectation,
    /** What to call a row in the report. */
    private readonly label: (key: string, row: () => Row) => string,
    private readonly found: Record<"missing" | "extra" | "different", FindingList>,
  ) {}

  report() {
    const { missing, extra, different } = this.found;
    const { matched, replaced } = this;
    return {
      matched,
      replaced,
      missing: missing.findings(),
      extra: extra.findings(),
      different: different.findings(),
    };
  }

  /** Holds the source's partition in memory, and streams the target's past it. */
  async compare(source: Partition, target: Partition): Promise<void> {
    const groups = new Map<string, Group>();
    await source.drain((entry) => this.expect(groups, entry));

    await target.drain((entry) => {
      const group = groups.get(entry.key);
      if (group && this.match(group, entry)) this.matched++;
      else if (group && group.unmatched.length < group.expected.size) group.unmatched.push(entry);
      else this.found.extra.add(entry.order, () => this.name(entry));
    });

    for (const group of groups.values()) this.close(group);
  }

  private expect(groups: Map<string, Group>, entry: Entry): void {
    const group = groups.get(entry.key);

    if (!group || this.rules.unique) {
      // Entries come in the source's order, over all splits, so the later row takes the place of the earlier.
      if (group) this.replaced++;
      groups.set(entry.key, { expected: new Map([[ONLY_ROW, { entry, times: 1 }]]), unmatched: [] });
      return;
    }

    const only = group.expected.get(ONLY_ROW);
    if (only) group.expected = new Map([[digest(only.entry), only]]);

    const own = digest(entry);
    const same = group.expected.get(own);
    if (same) same.times++;
    else group.expected.set(own, { entry, times: 1 });
  }

  private match(group: Group, stored: Entry): boolean {
    const slot = this.findMatch(group, stored);
    if (slot === undefined) return false;

    if (--(group.expected.get(slot) as ExpectedRow).times === 0) group.expected.delete(slot);
    return true;
  }

  private findMatch({ expected }: Group, stored: Entry): string | undefined {
    const exact = expected.size > 1 ? digest(stored) : undefined;
    if (exact !== undefined && expected.has(exact)) return exact;

    let row: Row | undefined;
    for (const [slot, candidate] of expected) {
      if (candidate.entry.row.equals(stored.row)) return slot;

      row ??= decodeRow(stored.row);
      candidate.row ??= decodeRow(candidate.entry.row);
      if (this.rules.difference(candidate.row, row) === undefined) return slot;
    }
    return undefined;
  }

  /** Pairs the rows that are left on both sides as different. The others are missing or extra. */
  private close({ expected, unmatched }: Group): void {
    for (const { entry, times } of expected.values()) {
      const differing = unmatched.splice(-times);
      for (const stored of differing) {
        const detail = () => this.rules.difference(decodeRow(entry.row), decodeRow(stored.row));
        this.found.different.add(entry.order, () => ({ ...this.name(entry), detail: detail() }));
      }
      if (times > differing.length)
        this.found.missing.add(entry.order, () => this.name(entry), times - differing.length);
    }
    for (const stored of unmatched) this.found.extra.add(stored.order, () => this.name(stored));
  }

  private name({ key, row }: Entry): { id: string } {
    return { id: this.label(key, () => decodeRow(row)) };
  }
}

function digest({ row }: Entry): string {
  return createHash("sha1").update(row).digest("base64");
}
