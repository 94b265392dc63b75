import type { ScanRequest, Sink } from "@vecferry/core";

interface PlannedJob extends Omit<ScanRequest, "shape" | "resumable"> {
  to: Pick<Sink, "schemaless">;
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
  return { columns, filters, limit, signal, resumable, shape: to.schemaless ? "open" : "lossless" };
}
