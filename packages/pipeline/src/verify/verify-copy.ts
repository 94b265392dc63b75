import {
  type FinishOptions,
  type Job,
  mergedNotice,
  type NoticeHandler,
  parseOptions,
  type Row,
  type ScanRequest,
  type Source,
  scan,
  type TaskResult,
  VecferryError,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { Checkpoint } from "../checkpoint/checkpoint-file.ts";
import { pipelineNotices } from "../notices.ts";
import { type CopySettings, verifyOptionsSchema } from "../options.ts";
import { describeVerification, type Verification } from "./verification.ts";
import { compareSides } from "./verify.ts";

/** What a copy has done, once all its rows are written. */
interface Copied {
  job: Job;
  request: ScanRequest;
  written: number;
  rejected: number;
  merged: number;
  /** The schema of the transform's output. */
  transformedSchema: Schema | undefined;
}

function isNotFound(error: unknown): boolean {
  return error instanceof VecferryError && error.code === "not_found";
}

/** The `verify` option of a copy. An overwrite is compared while it is staged, and any other job after its commit. */
export class CopyVerifier {
  /** The merged rows that the comparison found and the job's own count did not. */
  merged = 0;
  private ofStagedRows: Verification | undefined;

  constructor(
    private readonly settings: CopySettings,
    private readonly record: Pick<Checkpoint, "hadRows">,
    private readonly onNotice: NoticeHandler,
  ) {}

  /**
   * Before the job begins: refuses one that could not be verified, and notes whether the target has rows of its own.
   * If it has none, any extra row afterwards is one that the copy doubled.
   */
  async prepare(
    schema: Schema,
    { signal, sample }: { signal: AbortSignal; sample: readonly Row[] },
  ): Promise<void> {
    const { to, verify: target, mode } = this.settings;
    if (!target) return;

    try {
      await to.expectation?.(schema, { signal, sample, onNotice() {} });
    } catch (error) {
      if (error instanceof VecferryError && error.code === "unsupported") throw error;
    }
    this.record.hadRows = mode === "append" && (await hasRows(target, signal));
  }

  /** Compares the staged rows of an overwrite, and throws unless they match. */
  async beforeCommit(copied: Copied, results: readonly TaskResult[], options: FinishOptions): Promise<void> {
    const { to, verify: target, mode } = this.settings;
    if (!target || mode !== "overwrite") return;

    if (!to.stage || !target.staged) {
      const problem = `${to.name} cannot show the new rows before they replace the old ones`;
      this.onNotice(pipelineNotices.verified_after_commit(`${problem}, so they are verified afterwards.`));
      return;
    }

    const location = await to.stage(copied.job, results, options);
    if (location === undefined) return;

    const report = await this.compare(target.staged(location), copied, (error) =>
      error.amend(
        `The new rows could not be verified, so they do not replace the old ones. ${error.message}`,
      ),
    );
    if (report && !report.ok) {
      const problem = "The new rows do not match the source, so they do not replace the old ones.";
      throw new VecferryError("mismatch", `${problem}\n${describeVerification(report)}`, { cause: report });
    }
    this.ofStagedRows = report;
  }

  /** Compares the target itself, unless its rows were compared while they were staged. */
  async afterCommit(copied: Copied): Promise<Verification | undefined> {
    const { written } = copied;
    const target = this.settings.verify;
    if (!target || this.ofStagedRows) return this.ofStagedRows;

    const report = await this.compare(target, copied, (error) => {
      const remedy = "There is no need to copy again; run verify by itself.";
      return error.amend(`The copy finished, but it was not verified. ${error.message} ${remedy}`, {
        written,
      });
    });
    if (!report || report.ok) return report;

    const message = `The copy finished, but the target does not match the source.\n${describeVerification(report)}`;
    throw new VecferryError("mismatch", message, { written, cause: report });
  }

  /** Rejected rows are rightly missing from the target, and any other difference is a mismatch. */
  private async compare(
    target: Source,
    { job, request, written, rejected, merged, transformedSchema }: Copied,
    explain: (error: VecferryError) => VecferryError,
  ): Promise<Verification | undefined> {
    const { from, to, mode, columns, filters, limit, rename, drop, set, transform, signal, on_progress } =
      this.settings;
    const hadRows = this.record.hadRows ?? mode === "append";

    const settings = {
      ...parseOptions(verifyOptionsSchema, {
        from,
        to: target,
        sink: to,
        allow_extra: hadRows,
        signal,
        on_progress,
      }),
      ...{ columns, filters, limit, rename, drop, set, transform, schema: transformedSchema },
    };

    let report: Verification;
    try {
      report = await compareSides(settings, { job, request, onNotice: this.onNotice });
    } catch (cause) {
      // Without a row to go by, a sink may create no target.
      if (written === 0 && isNotFound(cause)) return undefined;
      throw explain(VecferryError.from(cause));
    }

    // The comparison counts merged rows in its own way, and so finds those of a sink that reports no ids.
    const replaced = report.replaced - rejected;
    if (merged === 0 && replaced > 0) {
      this.merged = replaced;
      if (job.mergeError !== undefined) throw new VecferryError("invalid_row", job.mergeError, { written });
      this.onNotice(mergedNotice(job.idColumns, replaced));
    }

    const { missing, different, extra } = report;
    return {
      ...report,
      ok: missing.count <= rejected && different.count === 0 && (hadRows || extra.count === 0),
    };
  }
}

async function hasRows(target: Source, signal: AbortSignal): Promise<boolean> {
  const ignore = () => {};
  try {
    for await (const _ of scan(target, {
      limit: 1,
      shape: "open",
      signal,
      onReject: ignore,
      onNotice: ignore,
    }))
      return true;
    return false;
  } catch (error) {
    if (isNotFound(error)) return false;
    throw error;
  }
}
