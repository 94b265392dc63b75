import type { Source } from "@vecferry/core";
import { type Verification, verify } from "@vecferry/pipeline";
import type { JobListeners } from "./copy-job.ts";
import type { Flags } from "./flags.ts";
import { openPlaces } from "./open-places.ts";
import type { Place } from "./places.ts";
import { readRowOptions } from "./row-options.ts";

/** Runs the comparison that the flags describe. It prints nothing. */
export async function verifyJob(
  from: Place,
  to: Place,
  flags: Flags,
  { signal, onProgress, onMappingNote, onWarning }: JobListeners,
): Promise<Verification> {
  const { rows } = await readRowOptions(flags);
  const { source, sink, target } = await openPlaces(from, to, { ...rows, readBack: true, onMappingNote });

  return verify({
    from: source,
    to: target as Source,
    sink,
    ...rows,
    allow_extra: flags.allowExtra,
    strict: flags.strict,
    rate: flags.rate,
    signal,
    on_progress: onProgress,
    on_warning: onWarning,
  });
}
