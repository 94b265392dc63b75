import {
  type ColumnPath,
  option,
  optionError,
  parseOptions,
  type Source,
  VecferryError,
} from "@vecferry/core";
import { z } from "zod";
import { copyOptionsSchema, verifyOptionsSchema } from "../options.ts";
import type { SyncPass } from "./counts.ts";

const isPath = (value: unknown): value is ColumnPath =>
  typeof value === "string" ? value !== "" : Array.isArray(value) && value.length > 0;

const copy = copyOptionsSchema.shape;
const verify = verifyOptionsSchema.shape;

export const syncOptionsSchema = z.object({
  /** Where the rows come from. */
  from: copy.from,
  /** The sink that writes the target. It must keep one row for each id, and be able to delete rows. */
  to: copy.to,
  /** A source that reads the target. */
  target: option.custom<Source, Source>(
    "a source that reads the target",
    (value) => verify.to.safeParse(value).data,
  ),
  /** The columns or nested keys to keep, by their names in the source; all by default. */
  columns: copy.columns,
  /** Conditions that a row must all meet, by the names in the source. Only target rows that meet them can be extra. */
  filters: copy.filters,
  /** Moves values from one path to another, as in `copy`. */
  rename: copy.rename,
  /** Paths to leave out of every row. */
  drop: copy.drop,
  /** Values to put in every row, as in `copy`. */
  set: copy.set,
  /** Turns each batch of rows into the rows to write. It runs after `rename`, `drop` and `set`. */
  transform: copy.transform,
  /** The schema of the transform's output. By default its first rows decide. */
  schema: copy.schema,
  /** Deletes the rows that only the target has, once the whole source was read with no failure and no reject. */
  delete: option.boolean().default(false),
  /** Lets `delete` remove more than half of the target, or go by a source that may leave rows out. */
  force: option.boolean().default(false),
  /** Counts what differs, and writes nothing. */
  dry_run: option.boolean().default(false),
  /** Repeats until `signal` aborts, with a pause of this many seconds between passes. */
  watch: option.seconds().optional(),
  /** Repeats until a pass finds nothing to write or delete. */
  until_equal: option.boolean().default(false),
  /** The path of a time or number that grows at each change of a row. Later passes read only the newest rows. */
  since_field: option
    .custom<ColumnPath, ColumnPath>("a column or nested key", (value) => (isPath(value) ? value : undefined))
    .optional(),
  /** How far before the newest value a later pass starts: seconds for a time, or the field's own units. */
  since_overlap: option.integer(0).default(60),
  /** A JSON Lines file for bad rows. Without it, `on_reject` or `max_rejects`, the first bad row fails the job. */
  rejects: copy.rejects,
  /** Fails the job when a pass rejects more rows than this number, or than a share such as `"0.5%"`. */
  max_rejects: copy.max_rejects,
  /** Fails the job at any notice of a loss or a change. */
  strict: copy.strict,
  /** The most rows to write or delete in a second. */
  rate: copy.rate,
  /** How many ids of each kind a pass names. */
  examples: verify.examples,
  /** The bytes of rows to hold in memory when the sides are not in id order. The rest goes to temporary files. */
  memory: verify.memory,
  /** Stops the job. */
  signal: copy.signal,
  /** Called as rows are compared. */
  on_progress: copy.on_progress,
  /** Called after each pass, with its counts. */
  on_pass: option.callback<(pass: SyncPass) => unknown>().optional(),
  /** Receives each bad row. The job waits for it, and stops if it throws. */
  on_reject: copy.on_reject,
  /** Receives the message of each notice, once. */
  on_warning: copy.on_warning,
});

export type SyncOptions = z.input<typeof syncOptionsSchema>;
export type SyncSettings = z.output<typeof syncOptionsSchema>;

export function parseSyncOptions(options: SyncOptions): SyncSettings {
  const { to } = options;
  // This comes first, because no other option could make up for it.
  if (typeof to?.begin === "function" && !(to.deleteRows && to.expectation)) {
    const problem = `${to.name} cannot be the target of sync, which needs one that has a key and can delete rows`;
    throw new VecferryError("invalid_option", `${problem}. Use copy with the mode overwrite instead.`);
  }

  const settings = parseOptions(syncOptionsSchema, options);
  const repeats = settings.watch !== undefined || settings.until_equal;
  const conflicts: [boolean, string][] = [
    [
      (settings.to.mode ?? "append") !== "append",
      `sync changes the target in place, so it takes no mode ${settings.to.mode}.`,
    ],
    [
      settings.schema !== undefined && !settings.transform,
      'Option "schema" describes the output of a transform; there is none.',
    ],
    [
      settings.force && !settings.delete,
      "force only concerns deleting rows. Add delete, or leave force out.",
    ],
    [
      settings.since_field !== undefined && !repeats,
      "since_field shortens later passes, so it needs watch or until_equal.",
    ],
    [
      settings.dry_run && settings.until_equal && settings.watch === undefined,
      "A dry run writes nothing, so until_equal would repeat it for ever. Leave one of them out.",
    ],
  ];
  for (const [holds, message] of conflicts) if (holds) throw optionError(message);
  return settings;
}
