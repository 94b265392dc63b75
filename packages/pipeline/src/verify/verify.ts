import {
  CONTENT_KEY,
  type Expectation,
  hasRest,
  type Job,
  mergedNotice,
  type NoticeHandler,
  NoticeLog,
  parseOptions,
  type Row,
  type ScanRequest,
  SpillFolder,
  sampleOf,
  stringifyJson,
  throwIfAborted,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { type VerifyOptions, type VerifySettings, verifyOptionsSchema } from "../options.ts";
import type { Progress } from "../progress.ts";
import { RateLimiter } from "../rate-limiter.ts";
import { RowReading } from "../read/row-reading.ts";
import { Comparison, FindingList } from "./comparison.ts";
import { plainExpectation } from "./plain-expectation.ts";
import { planSides } from "./plan-sides.ts";
import { type Partition, Spill } from "./spill.ts";
import { spillSide } from "./spill-side.ts";
import type { Verification } from "./verification.ts";

/** Past this many rounds of partitioning, what is left shares one key, and no further round would divide it. */
const MAX_ROUNDS = 4;

/** Compares the content of a source with that of a target, in bounded memory. Differences do not throw. */
export async function verify(options: VerifyOptions): Promise<Verification> {
  return compareSides(parseOptions(verifyOptionsSchema, options));
}

/** The copy whose rows are verified. It has already counted its source and heard the source's notices. */
export interface VerifiedCopy {
  job: Job;
  request: ScanRequest;
  onNotice: NoticeHandler;
}

export async function compareSides(settings: VerifySettings, copy?: VerifiedCopy): Promise<Verification> {
  const { from, to, sink, signal, memory, examples, rate } = settings;

  const log = new NoticeLog({ strict: settings.strict, onWarning: settings.on_warning });
  const onNotice: NoticeHandler = (report) => {
    log.report(report);
    copy?.onNotice(report);
  };
  const onSourceNotice = copy ? () => {} : onNotice;

  const { request, sourceCount, sourcePlan, targetPlan } = await planSides(settings, copy?.request, onNotice);
  const schemaless = sink?.schemaless ?? hasRest(targetPlan.schema);
  const source = new RowReading(sourcePlan, {
    ...settings,
    from,
    to: sink ?? { schemaless },
    onNotice: onSourceNotice,
  });
  const target = new RowReading(targetPlan, { from: to, signal });

  // A transform's schema is known only once it has given a batch.
  let known: Expectation | undefined;
  const expectation = async (first?: RecordBatch) => {
    if (!known && !copy) await source.checkPathsAhead(sourcePlan, request);
    known ??=
      (await sink?.expectation?.(source.schema, {
        signal,
        job: copy?.job,
        sample: sampleOf(first),
        onNotice,
      })) ?? plainExpectation(source.schema, targetPlan.schema, schemaless, onNotice);
    return known;
  };

  const estimate = (sourcePlan.estimatedRows ?? Number.NaN) + (targetPlan.estimatedRows ?? Number.NaN);
  const report = (phase: Progress["phase"], read: number, total: number | undefined) =>
    settings.on_progress?.({ phase, read, written: 0, rejected: 0, total });

  let read = 0;
  const limiter = rate === undefined ? undefined : new RateLimiter(rate);
  const onRows = async (rows: number) => {
    read += rows;
    report("verify", read, estimate || undefined);
    await limiter?.wait(rows, signal);
  };

  const folder = new SpillFolder();
  const newSpill = (round: number) => new Spill(folder.newStem(), memory / 2, round);
  try {
    const [missing, extra] = [new FindingList(examples), new FindingList(examples)];
    const [expected, actual] = [newSpill(0), newSpill(0)];

    const sourceSide = { form: "expected", spill: expected, bad: missing, onNotice: onSourceNotice } as const;
    const sourceRead = await spillSide(source, sourcePlan, { ...sourceSide, expectation, onRows });
    if (!copy) source.checkPathsAtEnd();
    await sourceCount?.check(sourceRead, onNotice);

    const rules = await expectation();
    const targetSide = { form: "actual", spill: actual, bad: extra, onNotice } as const;
    const targetRead = await spillSide(target, targetPlan, { ...targetSide, expectation, onRows });
    const [sourceRows, targetRows] = [sourceRead.rows, targetRead.rows];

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
    if (found.replaced > 0 && !copy) onNotice(mergedNotice(undefined, found.replaced));
    log.throwIfRefused();

    const extraAllowed = settings.allow_extra;
    const ok = found.missing.count + found.different.count + (extraAllowed ? 0 : found.extra.count) === 0;
    return { ok, sourceRows, targetRows, ...found, extraAllowed, notices: log.notices() };
  } finally {
    folder.remove();
  }
}

/** A digest means nothing to a person, so a row without an id is shown by its beginning. */
function label(key: string, row: () => Row): string {
  const text = key.startsWith(CONTENT_KEY) ? stringifyJson(row(), { nonFinite: true }) : key;
  return text.length > 100 ? `${text.slice(0, 100)}…` : text;
}
