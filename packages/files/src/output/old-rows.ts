import { scan } from "@vecferry/core";
import type { FormatName } from "../format-name.ts";
import { remoteSourceOptions } from "../remote/remote-options.ts";
import { fileSource } from "../source.ts";

/** Whether a file or folder has a row. One without rows still has a header or a schema, so its size cannot tell. */
export async function holdsRows(
  path: string,
  format: FormatName,
  settings: { header: boolean },
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const remote = Object.entries(settings).filter(([name]) => name in remoteSourceOptions);
  const source = fileSource({
    ...Object.fromEntries(remote),
    path,
    format,
    header: settings.header,
    sample_rows: 1,
    on_warning() {},
  });

  for await (const batch of scan(source, { shape: "open", limit: 1, signal })) {
    if (batch.numRows > 0) return true;
  }
  return false;
}
