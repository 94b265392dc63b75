import {
  decodeSchema,
  NoticeLog,
  optionError,
  type PackedIds,
  type Sink,
  type Source,
  type Split,
} from "@vecferry/core";
import type { Recipe, SplitProgress, SplitResult } from "./engine.ts";
import { JobRejects } from "./job-rejects.ts";
import { RateLimiter } from "./rate-limiter.ts";
import { RowReading } from "./read/row-reading.ts";
import type { Transform } from "./read/transform.ts";
import { decodeReshaping } from "./reshape/reshaping.ts";
import { SplitTask } from "./split-task.ts";

/** Ids travel in pieces of about this many characters. */
const IDS_PIECE = 128 * 1024;

export interface RunSplitOptions {
  from: Source;
  to: Sink;
  recipe: Recipe;
  split: Split;
  /** The job's transform, which an engine with `hasTransform` loads for its tasks. */
  transform?: Transform;
  signal?: AbortSignal;
  onProgress?: (progress: SplitProgress) => void;
  /**
   * Receives the stored ids as pieces of text, which the engine must pass to `EngineWork.onIds`. Without it they
   * come back in the result, which then grows with the split.
   */
  onIds?: (ids: string) => void;
  /** How many tasks the engine runs at a time, which share the job's `rate`. By default, all of them. */
  concurrentTasks?: number;
}

/** Runs one split of a copy from its start, in whatever process an engine has sent it to. */
export async function runSplit(options: RunSplitOptions): Promise<SplitResult> {
  const { from, to, recipe, split, signal, onProgress, onIds, concurrentTasks } = options;
  const { columns, rate } = recipe;

  const log = new NoticeLog({ strict: recipe.strict });
  const plan = { schema: decodeSchema(recipe.schema), filters: [...recipe.filters] };
  const reading = new RowReading(plan, {
    from,
    to,
    columns,
    signal,
    onNotice: log.report,
    ...decodeReshaping(recipe.reshaping),
    ...transformOptions(options),
  });
  const tasksAtOnce = Math.max(1, Math.min(concurrentTasks ?? Infinity, rate?.splits ?? 1));

  const task = new SplitTask(reading, split, {
    namesSplit: true,
    rate: rate && new RateLimiter(rate.rowsPerSecond / tasksAtOnce),
    onReject: new JobRejects({ limit: recipe.maxRejects, onNotice: log.report }).handler,
    onNotice: log.report,
    onProgress: (_, { read, written }) => onProgress?.({ read, written }),
  });

  const kept: string[] = [];
  const pieces = idPieces(onIds ?? ((piece) => kept.push(piece)));
  await task.run(to, recipe.job, recipe.wantsIds ? pieces.add : undefined);
  pieces.flush();
  log.throwIfRefused();

  return { ...task.result(), notices: log.reports(), ids: kept };
}

function transformOptions({ recipe, transform }: RunSplitOptions) {
  if (!recipe.transform) return {};
  if (!transform) throw optionError("The job has a transform, but its engine has not given it to this task.");

  const { schema: encoded, isGuess } = recipe.transform;
  const schema = encoded === undefined ? undefined : decodeSchema(encoded);
  return isGuess ? { transform, earlierSchema: schema } : { transform, schema };
}

/** Joins packed ids into pieces of ASCII text, each a JSON list that `unpackIds` reads. */
function idPieces(send: (piece: string) => void) {
  let lists: string[] = [];
  let length = 0;

  const flush = () => {
    const text = `[${lists.join(",")}]`;
    if (lists.length > 0)
      send(text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`));
    [lists, length] = [[], 0];
  };
  const add = (ids: PackedIds) => {
    const list = JSON.stringify(ids);
    lists.push(list);
    length += list.length;
    if (length >= IDS_PIECE) flush();
  };
  return { add, flush };
}

export function unpackIds(piece: string): PackedIds {
  return (JSON.parse(piece) as PackedIds[]).flat(1) as PackedIds;
}
