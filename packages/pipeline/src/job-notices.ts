import { type NoticeHandler, NoticeLog, type NoticeReport } from "@vecferry/core";
import type { Checkpoint } from "./checkpoint/checkpoint-file.ts";

/**
 * The notices of a copy over all its runs. Those about rows add up, and each split keeps its own for the checkpoint.
 * Those about the job as a whole may be given again by every run, and count once.
 */
export class JobNotices {
  readonly log: NoticeLog;
  private readonly jobLog = new NoticeLog();

  constructor({ strict, on_warning }: { strict: boolean; on_warning?: (message: string) => void }) {
    this.log = new NoticeLog({ strict, onWarning: on_warning });
  }

  readonly aboutJob: NoticeHandler = (report) => {
    this.jobLog.report(report);
    this.log.report(report);
  };

  /** For a second look at what may have been reported already, as `verify` takes. */
  readonly aboutJobAgain: NoticeHandler = (report) => {
    this.jobLog.reportAgain(report);
    this.log.reportAgain(report);
  };

  /** Takes in what earlier runs have reported. */
  restore({ notices = [], states }: Checkpoint): void {
    for (const report of notices) this.aboutJobAgain(report);
    for (const report of states.flatMap((state) => state?.notices ?? [])) this.log.report(report);
  }

  /** The notices about the job, for its checkpoint. */
  snapshot(): NoticeReport[] {
    return this.jobLog.reports();
  }
}
