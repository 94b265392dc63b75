import type { ScanRequest, Sink } from "@vecferry/core";

interface PlannedJob extends Omit<ScanRequest, "shape" | "resumable"> {
  to: Pick<Sink, "schemaless" | "wantsVectors">;
  checkpoint?: string;
  verify?: unknown;
}

/** What `copy` asks its source to plan, for whoever wants to see that plan first. */
export function planRequest({
  to,
  columns,
  filters,
  limit,
  checkpoint,
  verify,
  signal,
}: PlannedJob): ScanRequest {
  // Under a limit, `verify` finds the same rows only if they come in a fixed order.
  const resumable = checkpoint !== undefined || (Boolean(verify) && limit !== undefined);
  const shape = to.schemaless ? "open" : "lossless";
  return { columns, filters, limit, signal, resumable, shape, wantsVectors: to.wantsVectors, forCopy: true };
}
