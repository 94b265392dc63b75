import {
  IdCounter,
  type Job,
  type NoticeHandler,
  type PackedIds,
  type Plan,
  resolvePath,
  settleMerged,
} from "@vecferry/core";
import { IdsFile } from "./checkpoint/ids-file.ts";
import type { SplitResult } from "./engine.ts";
import type { CopySettings } from "./options.ts";
import { orderEdits } from "./reshape/edits.ts";

/** Whether two rows of the job could get the same id in a target that keeps one row for each. */
export function idsMayRepeat(settings: CopySettings, { uniqueColumn }: Plan, { idColumns }: Job): boolean {
  if (!idColumns) return false;
  if (uniqueColumn === undefined || !idColumns.includes(uniqueColumn) || settings.transform) return true;

  // A reshaping may have put other values under that name.
  const paths = orderEdits(settings).flatMap((edit) =>
    edit.op === "rename" ? [edit.path, edit.to] : [edit.path],
  );
  return paths.some((path) => path === uniqueColumn || resolvePath(path)[0] === uniqueColumn);
}

/** Counts the merged rows of a copy, over all its splits and all its runs. */
export class MergeCount {
  private readonly counter = new IdCounter();
  readonly file: IdsFile | undefined;

  /** With a checkpoint, the ids are also kept beside it. */
  constructor(checkpoint: string | undefined) {
    this.file = checkpoint === undefined ? undefined : new IdsFile(checkpoint);
  }

  /** Takes in the ids of earlier runs, and tells whether they were all still there. */
  async restore(bytes: number): Promise<boolean> {
    return (await this.file?.replay(bytes, (split, ids) => this.counter.add(split, ids))) ?? true;
  }

  readonly add = (split: number, ids: PackedIds): void => {
    this.counter.add(split, ids);
    this.file?.add(split, ids);
  };

  /** Reports the merged rows, and returns their number and the splits that share an id with an earlier split. */
  async finish(
    job: Job,
    results: readonly SplitResult[],
    { signal, onNotice }: { signal: AbortSignal; onNotice: NoticeHandler },
  ): Promise<{ merged: number; laterSplits: number[] }> {
    const written = results.reduce((sum, result) => sum + result.written, 0);
    const counted = results.reduce((sum, result) => sum + Math.min(result.idCount ?? 0, result.written), 0);

    const ids = await this.counter.finish(signal);
    const merged = settleMerged(job, ids, { written, uncounted: written - counted }, onNotice);
    return { merged, laterSplits: ids.laterSplits };
  }

  close(): void {
    this.counter.close();
    this.file?.close();
  }
}
