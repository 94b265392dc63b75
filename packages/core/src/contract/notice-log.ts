import { VecferryError } from "../vecferry-error.ts";
import type { Notice, NoticeHandler, NoticeReport } from "./notice.ts";

/** Messages may name a key or a file, of which there can be millions. Further ones are counted under one message. */
const MAX_MESSAGES_PER_CODE = 20;

/** @internal */
export interface NoticeLogOptions {
  /** Makes `report` throw at a loss or a change. */
  strict?: boolean;
  /** Receives the message of each notice once, when it is first reported. */
  onWarning?: (message: string) => void;
}

/**
 * Adds up the notices of one job.
 * @internal
 */
export class NoticeLog {
  private readonly entries = new Map<string, NoticeReport>();
  private readonly messagesPerCode = new Map<string, number>();
  private firstRefusal: VecferryError | undefined;

  constructor(private readonly options: NoticeLogOptions = {}) {}

  /** Adds the report's count to the notice with the same code and message. */
  readonly report: NoticeHandler = (report) => this.record(report, (count) => count + report.count);

  /** For a report that may repeat an earlier one, as a second look at the same settings does. */
  readonly reportAgain: NoticeHandler = (report) =>
    this.record(report, (count) => Math.max(count, report.count));

  /** The notices with their kinds, as plain JSON that another log can take. */
  reports(): NoticeReport[] {
    return Array.from(this.entries.values(), (entry) => ({ ...entry }));
  }

  /** The notices in the order of their first reports. */
  notices(): Notice[] {
    return Array.from(this.entries.values(), ({ code, message, count }) => ({ code, message, count }));
  }

  /** The error with which a strict log has stopped the job, if it has. */
  get refusal(): VecferryError | undefined {
    return this.firstRefusal;
  }

  /** A job calls this before it commits, because a connector may have caught what `report` threw. */
  throwIfRefused(): void {
    if (this.firstRefusal) throw this.firstRefusal;
  }

  private record(report: NoticeReport, newCount: (count: number) => number): void {
    const entry = this.entryFor(report);
    entry.count = newCount(entry.count);
    if (!this.options.strict || report.kind === "caution") return;

    const sentence = report.message.replace(/(?<![.?!])$/, ".");
    const message = `The job is strict, so it stops at the notice ${report.code}: ${sentence}`;
    this.firstRefusal ??= new VecferryError("refused", message);
    throw this.firstRefusal;
  }

  private entryFor({ code, kind, message }: NoticeReport): NoticeReport {
    const known = this.entries.get(`${code} ${message}`);
    if (known) return known;

    const messages = this.messagesPerCode.get(code) ?? 0;
    const summary = `There are further notices with the code ${code}, which are only counted.`;
    if (messages >= MAX_MESSAGES_PER_CODE && message !== summary) {
      return this.entryFor({ code, kind, message: summary, count: 0 });
    }

    const entry = { code, kind, message, count: 0 };
    this.entries.set(`${code} ${message}`, entry);
    this.messagesPerCode.set(code, messages + 1);
    this.options.onWarning?.(message);
    return entry;
  }
}
