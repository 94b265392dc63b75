import { optionError, parseColumns, parseWhere, type ScanRequest } from "@vecferry/core";
import { type LoadedTransform, loadTransform } from "@vecferry/locator";
import { type Flags, readCount } from "./flags.ts";

/** The options of `copy`, `verify` and `previewRows` that select rows and reshape them. */
export interface RowOptions
  extends Pick<ScanRequest, "columns" | "filters" | "limit">,
    Pick<Flags, "rename" | "drop" | "set">,
    Partial<Pick<LoadedTransform, "transform" | "schema">> {}

/** Reads the flags that select and reshape rows. `module` is the one that `--transform` names. */
export async function readRowOptions(flags: Flags): Promise<{ rows: RowOptions; module?: LoadedTransform }> {
  const { rename, drop, set } = flags;
  const selection = {
    columns: flags.columns?.flatMap(parseColumns),
    filters: flags.where?.flatMap(parseWhere),
    limit: readCount("--limit", flags.limit, 0),
  };

  const [file, ...further] = flags.transform ?? [];
  if (further.length > 0) throw optionError("--transform takes one module. Call the others from it.");

  const module = file === undefined ? undefined : await loadTransform(file);
  const rows = { ...selection, rename, drop, set, transform: module?.transform, schema: module?.schema };
  return { rows, module };
}
