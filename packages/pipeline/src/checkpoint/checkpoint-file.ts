import { mkdir, open, readFile, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import {
  type Filter,
  type Job,
  type NoticeReport,
  optionError,
  parseJson,
  type Split,
  stringifyJson,
  systemCode,
  type Value,
  VecferryError,
  workFileError,
} from "@vecferry/core";
import { z } from "zod";
import type { SplitState } from "../read/split-state.ts";

const VERSION = 1;

/** All that a job needs to go on in another process. It holds no secret and no row. */
export interface Checkpoint {
  from: string;
  to: string;
  /** A digest of the options that decide what is written. */
  identity: string;
  /** A digest of the source's fingerprint and columns. */
  input: string;
  /** A digest of the columns alone. The first release wrote neither this nor the keys from `sourceCount` on. */
  columns?: string;
  jobId: string;
  splits: Split[];
  /** The filters that those splits leave undone. */
  filters: Filter[];
  /** Whether the target had rows before the job, if `verify` needs to know. */
  hadRows?: boolean;
  /** Absent until the sink has begun. */
  job?: Job;
  /** The schema of a transform's output. */
  schema?: string;
  /** One for each split; null for one that starts from its beginning. */
  states: (SplitState | null)[];
  rejects?: { path: string; bytes: number };
  /** The sink has committed the job. */
  finished: boolean;
  /** The source's own count before the first run. */
  sourceCount?: number;
  /** How much of the file of ids belongs to these states. */
  idBytes?: number;
  /** The notices about the job as a whole. */
  notices?: NoticeReport[];
  /** Every run so far has written one split after the other. */
  inOrder?: boolean;
  /** Present once the rows have passed every check, so that only the commit is left. */
  checked?: { merged: number };
}

/** A split's state under the keys that version 1 of the file has. */
type StoredState = Omit<SplitState, "position" | "recordedRejects" | "rejectsPastHandled"> & {
  mark: SplitState["position"];
  filed: SplitState["recordedRejects"];
  ahead: SplitState["rejectsPastHandled"];
};

function toStored({ position, recordedRejects, rejectsPastHandled, ...others }: SplitState): StoredState {
  return { mark: position, filed: recordedRejects, ahead: rejectsPastHandled, ...others };
}

function fromStored({ mark, filed, ahead, ...others }: StoredState): SplitState {
  return { position: mark, recordedRejects: filed, rejectsPastHandled: ahead, ...others };
}

const count = z.number().int().nonnegative();
const stages = z.object({ source: count, transform: count });

const notices = z
  .array(z.object({ code: z.string(), kind: z.string(), message: z.string(), count }))
  .optional();

const shape = z.object({
  from: z.string(),
  to: z.string(),
  identity: z.string(),
  input: z.string(),
  jobId: z.string(),
  splits: z.array(z.object({ id: z.string() })),
  filters: z.string(),
  job: z.object({ id: z.string(), resumable: z.boolean() }).optional(),
  states: z.array(
    z
      .object({
        mark: z.object({ read: count, taken: count, sent: count, rejects: stages }),
        handled: count,
        filed: stages.extend({ sink: count }),
        ahead: z.array(count),
        uncounted: count.optional(),
        notices,
        result: z.object({ written: count }).optional(),
      })
      .nullable(),
  ),
  rejects: z.object({ path: z.string(), bytes: count }).optional(),
  finished: z.boolean(),
  sourceCount: count.optional(),
  idBytes: count.optional(),
  notices,
  checked: z.object({ merged: count }).optional(),
});

/** The checkpoint at `path`; undefined if there is none, or only an empty file such as mktemp makes. */
export async function readCheckpoint(path: string): Promise<Checkpoint | undefined> {
  const text = await readFile(path, "utf8").catch((error) => {
    if (systemCode(error) === "ENOENT") return "";
    throw workFileError(error, "read", `the checkpoint ${path}`);
  });
  if (text === "") return undefined;

  if (!text.slice(0, 100).includes('"vecferry_checkpoint"')) {
    throw optionError(
      `${path} exists and is not a checkpoint of a single copy, so it is left alone. Choose another name.`,
    );
  }

  try {
    const { vecferry_checkpoint: version, ...stored } = JSON.parse(text);
    if (version > VERSION) {
      const message = `The checkpoint ${path} has version ${version}, and this vecferry reads up to ${VERSION}.`;
      throw new VecferryError("unsupported", `${message} Upgrade vecferry to resume it.`);
    }

    const { splits, states, filters } = shape.parse(stored);
    if (splits.length !== states.length) throw new Error("splits and states differ in number");
    return {
      ...stored,
      filters: parseJson(filters, { nonFinite: true }),
      states: stored.states.map((state: StoredState | null) => state && fromStored(state)),
    };
  } catch (error) {
    if (error instanceof VecferryError && error.code === "unsupported") throw error;
    const message = `The checkpoint ${path} is damaged. Delete it to start the job over.`;
    throw new VecferryError("corrupt_input", message, { cause: error });
  }
}

/** Replaces the file in one step, so that a crash leaves the old checkpoint or the new. */
export async function writeCheckpoint(path: string, checkpoint: Checkpoint): Promise<void> {
  // A filter may hold a bigint, which JSON.stringify refuses.
  const filters = stringifyJson(checkpoint.filters as unknown as Value, { nonFinite: true });
  const states = checkpoint.states.map((state) => state && toStored(state));
  const text = JSON.stringify({ vecferry_checkpoint: VERSION, ...checkpoint, filters, states });
  const temporary = `${path}.tmp`;

  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(temporary, "w");
    try {
      await file.writeFile(`${text}\n`);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw workFileError(error, "write", `the checkpoint ${path}`);
  }
}
