import { createHash } from "node:crypto";
import type { SpillEntry as Entry, Expectation, SpillPartition as Partition, Row } from "@vecferry/core";
import { decodeRow } from "./row-bytes.ts";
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

/** A source row, and how many like it the target still owes. */
interface Owed {
  entry: Entry;
  times: number;
  row?: Row;
}

/** The source's rows under one key, and the first of the target's that matched none of them. */
interface Group {
  owed: Map<string | number, Owed>;
  strays: Entry[];
}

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
    await source.drain((entry) => this.owe(groups, entry));

    await target.drain((entry) => {
      const group = groups.get(entry.key);
      if (group && this.settle(group, entry)) this.matched++;
      else if (group && group.strays.length < group.owed.size) group.strays.push(entry);
      else this.found.extra.add(entry.order, () => this.name(entry));
    });

    for (const group of groups.values()) this.close(group);
  }

  private owe(groups: Map<string, Group>, entry: Entry): void {
    const group = groups.get(entry.key);
    if (!group) {
      groups.set(entry.key, { owed: new Map([[entry.split, { entry, times: 1 }]]), strays: [] });
    } else if (this.rules.unique) {
      // The last row of a split wins. Splits run side by side, so any of them may have been last.
      group.owed.set(entry.split, { entry, times: 1 });
      this.replaced++;
    } else {
      const [first] = group.owed;
      if (first && typeof first[0] === "number") group.owed = new Map([[digest(first[1].entry), first[1]]]);

      const own = digest(entry);
      const same = group.owed.get(own);
      if (same) same.times++;
      else group.owed.set(own, { entry, times: 1 });
    }
  }

  private settle(group: Group, stored: Entry): boolean {
    const slot = this.findMatch(group, stored);
    if (slot === undefined) return false;

    if (this.rules.unique) group.owed.clear();
    else if (--(group.owed.get(slot) as Owed).times === 0) group.owed.delete(slot);
    return true;
  }

  private findMatch({ owed }: Group, stored: Entry): string | number | undefined {
    const exact = owed.size > 1 ? digest(stored) : undefined;
    if (exact !== undefined && owed.has(exact)) return exact;

    let row: Row | undefined;
    for (const [slot, candidate] of owed) {
      if (candidate.entry.row.equals(stored.row)) return slot;

      row ??= decodeRow(stored.row);
      candidate.row ??= decodeRow(candidate.entry.row);
      if (this.rules.difference(candidate.row, row) === undefined) return slot;
    }
    return undefined;
  }

  private close({ owed, strays }: Group): void {
    const left = [...owed.values()];

    for (const { entry, times } of this.rules.unique ? left.slice(-1) : left) {
      const rivals = strays.splice(-times);
      for (const rival of rivals) {
        const detail = () => this.rules.difference(decodeRow(entry.row), decodeRow(rival.row));
        this.found.different.add(entry.order, () => ({ ...this.name(entry), detail: detail() }));
      }
      if (times > rivals.length)
        this.found.missing.add(entry.order, () => this.name(entry), times - rivals.length);
    }
    for (const stray of strays) this.found.extra.add(stray.order, () => this.name(stray));
  }

  private name({ key, row }: Entry): { id: string } {
    return { id: this.label(key, () => decodeRow(row)) };
  }
}

function digest({ row }: Entry): string {
  return createHash("sha1").update(row).digest("base64");
}
