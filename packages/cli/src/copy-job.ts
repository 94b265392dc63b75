import { optionError, type PlainJson } from "@vecferry/core";
import { identityOptions, type LoadedTransform, placeKind } from "@vecferry/locator";
import { type CopyOptions, type CopyResult, copy } from "@vecferry/pipeline";
import { chooseEngine } from "./choose-engine.ts";
import { type Flags, readCount, readMode } from "./flags.ts";
import { openPlaces } from "./open-places.ts";
import { type Place, refuseSamePlace } from "./places.ts";
import { readRowOptions } from "./row-options.ts";

export interface JobListeners {
  signal: AbortSignal;
  onProgress?: CopyOptions["on_progress"];
  /** Receives each sentence that says which column the sink has chosen for what. */
  onMappingNote?: (note: string) => void;
  /** Receives the message of each notice when it first arises. The result has them all again. */
  onWarning?: (message: string) => void;
}

/** The result of a copy, with the names of its source and its target. */
export interface CopyReport extends CopyResult {
  source: string;
  target: string;
}

/** Runs the copy that the flags describe. It prints nothing. */
export async function copyJob(
  from: Place,
  to: Place,
  flags: Flags,
  listeners: JobListeners,
): Promise<CopyReport> {
  const options = await prepareCopy(from, to, flags, listeners);
  return { source: options.from.name, target: options.to.name, ...(await copy(options)) };
}

/** Checks the flags and turns them into the options of `copy`. It does not contact the target. */
export async function prepareCopy(
  given: Place,
  to: Place,
  flags: Flags,
  { signal, onProgress, onMappingNote, onWarning }: JobListeners,
) {
  const mode = readMode(flags);
  const concurrency = readCount("--concurrency", flags.concurrency, 1);
  refuseSamePlace(given, to);
  refuseStreams(given, to, flags);

  const { rows, module } = await readRowOptions(flags);
  const { engine, from } = await chooseEngine(given, to, flags, { signal, transform: module?.path });
  const { source, sink, target } = await openPlaces(from, to, {
    ...rows,
    readBack: flags.verify,
    onMappingNote,
  });

  return {
    from: source,
    to: sink,
    ...rows,
    mode,
    rejects: flags.rejects,
    max_rejects: flags.maxRejects,
    strict: flags.strict,
    rate: flags.rate,
    checkpoint: flags.checkpoint,
    identity: jobIdentity(from, to, module),
    verify: target,
    concurrency,
    engine,
    signal,
    on_progress: onProgress,
    on_warning: onWarning,
  } satisfies CopyOptions;
}

function refuseStreams(from: Place, to: Place, { verify, checkpoint }: Flags): void {
  const flag = verify ? "--verify" : checkpoint && "--checkpoint";
  if (flag && [from, to].some(({ locator }) => placeKind(locator) === "stream")) {
    throw optionError(`${flag} cannot work with "-" or a pipe, whose rows pass only once. Use a file.`);
  }
}

/** What must stay the same when a job is resumed, beyond what the pipeline can see itself. */
function jobIdentity(from: Place, to: Place, module: LoadedTransform | undefined): PlainJson {
  return {
    from: identityOptions(from.locator, from.options),
    to: identityOptions(to.locator, to.options),
    ...(module && { transform: module.digest }),
  };
}
