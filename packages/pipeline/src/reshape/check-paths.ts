import { createLeftover, type ScanRequest, type Source } from "@vecferry/core";
import { Reshaper } from "./reshaper.ts";
import type { Reshaping } from "./reshaping.ts";

/**
 * Fails if no row of the source has a path that a rename or a drop names. It reads until it has seen each path, so
 * a misspelt one is found before anything is written. A job's filters and limit do not narrow the search.
 */
export async function checkPaths(from: Source, request: ScanRequest, reshaping: Reshaping): Promise<void> {
  const { columns, shape, wantsVectors, signal } = request;
  const plan = await from.plan({ columns, shape, wantsVectors, signal });
  const selection = createLeftover({ schema: plan.schema, filters: [] }, { columns });
  const reshaper = new Reshaper(selection.schema, reshaping);
  const ignore = () => {};

  for (const split of plan.splits) {
    for await (const batch of from.read(split, { signal, onReject: ignore, onNotice: ignore })) {
      await reshaper.apply(selection.apply(batch).batch, ignore);
      if (!reshaper.hasUnmatchedPaths) return;
    }
  }
  reshaper.throwIfUnmatched();
}
