import {
  CONTENT_KEY,
  createLeftover,
  type Expectation,
  hasRest,
  NoticeLog,
  type SpillPartition as Partition,
  type Plan,
  parseOptions,
  type Reject,
  type Row,
  rowReader,
  Spill,
  SpillFolder,
  stringifyJson,
  throwIfAborted,
  toReject,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { Comparison, FindingList } from "./comparison.ts";
import { freshState, Ledger } from "./ledger.ts";
import { type VerifyOptions, verifyOptionsSchema } from "./options.ts";
import { plainExpectation } from "./plain-expectation.ts";
import { planRequest } from "./plan-request.ts";
import type { Progress } from "./progress.ts";
import { type Route, readSplit } from "./read-split.ts";
import { RowEncoder } from "./row-bytes.ts";
import { Transformer } from "./transform.ts";
import type { Verification } from "./verification.ts";

/** Past this many rounds of partitioning, what is left shares one key, and no further round would divide it. */
const MAX_ROUNDS = 4;

/** Compares the content of a source with that of a target, in bounded memory. Differences do not throw. */
export async function verify(options: VerifyOptions): Promise<Verification> {
  const settings = parseOptions(verifyOptionsSchema, options);
  const { from, to, sink, columns, limit, transform, signal, memory, examples } = settings;

  const log = new NoticeLog({ strict: settings.strict, onWarning: settings.on_warning });
  const request = planRequest({ ...settings, to: sink ?? { schemaless: false }, verify: true });
  const sourcePlan = await from.plan({ ...request, onNotice: log.report });
  const targetPlan = await to.plan({
    shape: request.shape,
    wantsVectors: request.wantsVectors,
    forCopy: true,
    signal,
  });
  const schemaless = sink?.schemaless ?? hasRest(targetPlan.schema);

  const source: Route = {
    from,
    leftover: createLeftover(sourcePlan, { columns }),
    transformer: transform && new Transformer(transform, settings.schema, { schemaless, signal }),
    budget: { rows: limit ?? Infinity },
    signal,
  };
  const target: Route = {
    from: to,
    leftover: createLeftover(targetPlan, {}),
    budget: { rows: Infinity },
    signal,
  };

  // A transform's schema is known only once it has given a batch.
  let known: Expectation | undefined;
  const expectation = async () => {
    const schema = source.transformer?.schema ?? source.leftover.schema;
    known ??=
      (await sink?.expectation?.(schema, { signal, onNotice: log.report })) ??
      plainExpectation(schema, targetPlan.schema, schemaless);
    return known;
  };

  const folder = new SpillFolder();
  const newSpill = (round: number) => new Spill(folder.newStem(), memory / 2, round);

  const estimate = (sourcePlan.estimatedRows ?? Number.NaN) + (targetPlan.estimatedRows ?? Number.NaN);
  const report = (phase: Progress["phase"], read: number, total: number | undefined) =>
    settings.on_progress?.({ phase, read, written: 0, rejected: 0, total });

  let read = 0;
  const onRows = (rows: number) => {
    read += rows;
    report("verify", read, estimate || undefined);
  };

  try {
    const [missing, extra] = [new FindingList(examples), new FindingList(examples)];
    const [expected, actual] = [newSpill(0), newSpill(0)];
    const shared = { expectation, onRows };
    const sourceRows = await spillSide(source, sourcePlan, {
      ...shared,
      form: "expected",
      spill: expected,
      bad: missing,
    });
    const targetRows = await spillSide(target, targetPlan, {
      ...shared,
      form: "actual",
      spill: actual,
      bad: extra,
    });

    const rules = await expectation();
    const comparison = new Comparison(rules, label, { missing, extra, different: new FindingList(examples) });

    let compared = 0;
    const compareAll = async (left: Spill, right: Spill, round: number): Promise<void> => {
      for (const [index, ours] of left.partitions.entries()) {
        throwIfAborted(signal);
        const theirs = right.partitions[index] as Partition;
        if (ours.bytes <= memory / 2 || ours.entries === 1 || round === MAX_ROUNDS) {
          await comparison.compare(ours, theirs);
          compared += ours.entries + theirs.entries;
          report("compare", compared, sourceRows + targetRows);
          continue;
        }

        const finer = [newSpill(round), newSpill(round)] as const;
        await ours.drain((entry) => finer[0].add(entry));
        await theirs.drain((entry) => finer[1].add(entry));
        await compareAll(...finer, round + 1);
      }
    };
    await compareAll(expected, actual, 1);

    const found = comparison.report();
    const extraAllowed = settings.allow_extra;
    const ok = found.missing.count + found.different.count + (extraAllowed ? 0 : found.extra.count) === 0;
    return { ok, sourceRows, targetRows, ...found, extraAllowed, notices: log.notices() };
  } finally {
    folder.remove();
  }
}

interface Side {
  form: "expected" | "actual";
  expectation(): Promise<Expectation>;
  spill: Spill;
  /** Takes the rows that cannot be read or stored, and so have no counterpart. */
  bad: FindingList;
  onRows(rows: number): void;
}

/** Reads a whole side into its spill, and returns the number of its rows. */
async function spillSide(route: Route, plan: Plan, side: Side): Promise<number> {
  const encoder = new RowEncoder();
  let order = 0;

  for (const [index, split] of plan.splits.entries()) {
    const ledger = new Ledger(freshState(), false);
    const onReject = ({ row, location, column, reason }: Reject) => {
      const id = location ?? `row ${row}${plan.splits.length > 1 ? ` of split ${split.id}` : ""}`;
      side.bad.add(order++, () => ({ id, detail: column === undefined ? reason : `${column}: ${reason}` }));
    };

    const add = (batch: RecordBatch, rules: Expectation) => {
      const read = rowReader(batch);
      for (let at = 0; at < batch.numRows; at++) {
        try {
          const row = rules[side.form](read(at));
          side.spill.add({ key: rules.key(row), order: order++, split: index, row: encoder.encode(row) });
        } catch (error) {
          onReject(toReject(error, ledger.position(ledger.handled + at + 1), ""));
        }
      }
    };

    for await (const batch of readSplit(route, split, ledger, onReject)) {
      add(batch, await side.expectation());
      ledger.confirm(ledger.handled + batch.numRows);
      side.onRows(batch.numRows);
    }
  }
  return order;
}

/** A digest means nothing to a person, so a row without an id is shown by its beginning. */
function label(key: string, row: () => Row): string {
  const text = key.startsWith(CONTENT_KEY) ? stringifyJson(row(), { nonFinite: true }) : key;
  return text.length > 100 ? `${text.slice(0, 100)}…` : text;
}
