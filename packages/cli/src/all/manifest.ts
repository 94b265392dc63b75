import { optionError, VecferryError } from "@vecferry/core";
import { z } from "zod";

export const MANIFEST_FILE = "vecferry-backup.json";
const VERSION = 1;

const name = z.string().min(1);

const manifestSchema = z.object({
  /** Tells this backup from any other that the folder has held. */
  id: z.string(),
  collections: z.array(
    z.object({
      name,
      aliases: z.array(name),
      // The name can neither lead out of the folder nor be a glob.
      file: z.string().regex(/^\w[\w.-]*\.parquet$/, "it must be the name of a Parquet file in this folder"),
      rows: z.number().int().nonnegative(),
      /** When the collection's file was finished. */
      saved_at: z.string(),
    }),
  ),
});

/** What a backup holds. Each collection's settings are in its Parquet file. */
export type Manifest = z.output<typeof manifestSchema>;
export type ManifestEntry = Manifest["collections"][number];

export function manifestText(manifest: Manifest): string {
  return `${JSON.stringify({ vecferry_backup: VERSION, ...manifest }, null, 2)}\n`;
}

/** `path` names the manifest in messages. */
export function parseManifest(text: string, path: string): Manifest {
  const damaged = (problem: string) => new VecferryError("corrupt_input", `${path} is damaged: ${problem}.`);

  let stored: { vecferry_backup?: unknown } | null;
  try {
    stored = JSON.parse(text);
  } catch {
    throw damaged("it is not JSON");
  }

  const version = stored?.vecferry_backup;
  if (typeof version !== "number")
    throw optionError(`${path} is not the manifest of a backup. Choose another folder.`);
  if (version > VERSION) {
    const message = `${path} has version ${version}, and this vecferry reads up to ${VERSION}. Upgrade vecferry.`;
    throw new VecferryError("unsupported", message);
  }

  const { data, error } = manifestSchema.safeParse(stored);
  if (!data) throw damaged(`${error.issues[0]?.path.join(".")} is wrong (${error.issues[0]?.message})`);

  const names = data.collections.flatMap(({ name, aliases }) => [name, ...aliases]);
  for (const list of [names, data.collections.map(({ file }) => file)]) {
    const seen = new Set<string>();
    const repeated = list.find((each) => seen.size === seen.add(each).size);
    if (repeated !== undefined) throw damaged(`it lists "${repeated}" twice`);
  }
  return data;
}
