import type { Progress } from "@vecferry/pipeline";
import { showStatus, tell, warn } from "./output.ts";
import { printableLine } from "./printable.ts";
import { formatCount, formatDuration } from "./quantities.ts";

const REDRAW_MS = 125;
/** Plain lines start two seconds apart and slow down to this, so that a long job's log stays short. */
const MAX_LINE_GAP_MS = 30_000;
/** The rate is that of the last few seconds. */
const RATE_WINDOW_MS = 10_000;
/** A job that lasts longer than this shows its notices on a terminal at once, so that the user can stop it. */
const EARLY_NOTICE_MS = 5000;

const LABELS = { copy: "Copying", verify: "Verifying", compare: "Comparing" };

interface Sample {
  at: number;
  rows: number;
}

/** Shows how a job is doing: a bar on a terminal, and a plain line now and then anywhere else. */
export class ProgressDisplay {
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  private progress: Progress | undefined;
  private samples: Sample[] = [];
  private readonly startedAt = performance.now();
  private readonly warnings: string[] = [];
  private lineGap = 2000;
  private lineDue = performance.now() + this.lineGap;

  constructor(private readonly asBar = process.stderr.isTTY && process.env.TERM !== "dumb") {}

  readonly update = (progress: Progress): void => {
    if (progress.phase !== this.progress?.phase)
      this.samples = [{ at: performance.now(), rows: progress.read }];
    this.progress = progress;
  };

  /** Takes the message of a notice. The closing summary has it in any case, so a short job or a log omits it here. */
  readonly warn = (message: string): void => {
    if (this.asBar) this.warnings.push(message);
  };

  /** Shows nothing until the next update, which starts the rate anew. */
  pause(): void {
    this.progress = undefined;
    showStatus("");
  }

  stop(): void {
    clearInterval(this.timer);
    showStatus("");
  }

  private draw(): void {
    const { progress, samples } = this;
    const now = performance.now();
    if (now - this.startedAt > EARLY_NOTICE_MS) for (const message of this.warnings.splice(0)) warn(message);
    if (!progress) return;

    samples.push({ at: now, rows: progress.read });
    while (now - (samples[1]?.at ?? now) > RATE_WINDOW_MS) samples.shift();
    const oldest = samples[0] as Sample;
    const rate = Math.max(0, ((progress.read - oldest.rows) / (now - oldest.at)) * 1000) || 0;

    if (this.asBar) {
      showStatus(progressLine(progress, rate, process.stderr.columns || 80));
    } else if (now >= this.lineDue) {
      tell(progressLine(progress, rate));
      this.lineGap = Math.min(this.lineGap * 2, MAX_LINE_GAP_MS);
      this.lineDue = now + this.lineGap;
    }
  }
}

/** With `columns`, the line has a bar and never wraps. */
export function progressLine(
  { phase, read, rejected, total, status }: Progress,
  rate: number,
  columns?: number,
): string {
  if (status) return printableLine(status).slice(0, columns === undefined ? undefined : columns - 1);

  const label = LABELS[phase];
  const done = read + rejected;
  const known = total !== undefined && total > 0 && done <= total;

  const facts = [
    known ? `${formatCount(done)} of ${formatCount(total)} rows` : `${formatCount(done)} rows`,
    `${formatCount(rate)} rows/s`,
    known && rate > 0 && `${formatDuration(Math.ceil((total - done) / rate)).replace(".0", "")} left`,
    rejected > 0 && `${formatCount(rejected)} rejected`,
  ];
  const percent = known ? `${Math.floor((done / total) * 100)}% ` : "";
  const text = `${percent}${facts.filter(Boolean).join(", ")}`;
  if (columns === undefined) return `${label} ${text}`;

  const width = Math.min(30, columns - 68);
  const filled = known ? Math.round((done / total) * width) : 0;
  const bar = known && width >= 8 ? `${"█".repeat(filled)}${"░".repeat(width - filled)} ` : "";
  return `${label} ${bar}${text}`.slice(0, columns - 1);
}
