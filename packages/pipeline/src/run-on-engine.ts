import { encodeSchema, type Job, type PackedIds, type Plan, VecferryError } from "@vecferry/core";
import type { Engine, Recipe, SplitResult } from "./engine.ts";
import type { CopySettings } from "./options.ts";
import type { SplitCounts } from "./progress.ts";
import { encodeReshaping } from "./reshape/reshaping.ts";
import { unpackIds } from "./run-split.ts";

interface EngineRun {
  job: Job;
  plan: Plan;
  /** The schema of the transform's output, from `encodeSchema`. */
  transformedSchema: string | undefined;
  signal: AbortSignal;
  onProgress(splitId: string, counts: SplitCounts): void;
  /** Receives stored ids with the index of their split. Without it the tasks record none. */
  onIds?(split: number, ids: PackedIds): void;
}

/** Has an engine run all the splits of a job, and takes in what comes back. */
export async function runOnEngine(
  engine: Engine,
  settings: CopySettings,
  run: EngineRun,
): Promise<SplitResult[]> {
  const { job, plan, signal, onProgress, onIds } = run;
  const { splits } = plan;
  const { columns, strict, max_rejects, rate } = settings;

  const recipe: Recipe = {
    schema: encodeSchema(plan.schema),
    filters: plan.filters,
    columns,
    reshaping: encodeReshaping(settings),
    transform: settings.transform && { schema: run.transformedSchema, isGuess: !settings.schema },
    job,
    strict,
    maxRejects: max_rejects,
    rate: rate === undefined ? undefined : { rowsPerSecond: rate, splits: splits.length },
    wantsIds: onIds !== undefined,
  };

  const indices = new Map(splits.map(({ id }, index) => [id, index]));
  const idsReceived = splits.map(() => 0);
  const receiveIds = (splitId: string, piece: string) => {
    const index = indices.get(splitId) as number;
    const ids = unpackIds(piece);
    idsReceived[index] = ids.reduce<number>(
      (sum, id) => sum + (Array.isArray(id) ? id[1] : 1),
      idsReceived[index] ?? 0,
    );
    onIds?.(index, ids);
  };

  const results = await engine.run({
    recipe,
    splits,
    signal,
    onProgress: (id, progress) => onProgress(id, { ...progress, rejected: 0 }),
    onIds: receiveIds,
  });
  if (results.length !== splits.length) {
    const message = `${engine.name} finished ${results.length} of ${splits.length} splits, so nothing is committed.`;
    throw new VecferryError("internal", message);
  }

  return splits.map(({ id }, index) => {
    const { ids = [], ...result } = results[index] as SplitResult;
    const { written, rejected = 0, unreadable = 0, idCount = 0 } = result;
    for (const piece of ids) receiveIds(id, piece);

    onProgress(id, { read: written + rejected - unreadable, written, rejected });
    return { ...result, idCount: Math.min(idCount, idsReceived[index] ?? 0) };
  });
}
