// A folder that Hugging Face's `save_to_disk` wrote holds Arrow files, and JSON files that describe them.
import { isRecord, optionError, type Row, VecferryError } from "@vecferry/core";
import { corrupt } from "../errors.ts";

type ReadText = (name: string) => Promise<string>;

/**
 * The data files of a saved dataset in their order, relative to its folder; undefined for any other folder.
 * `names` are the folder's entries, and `readText` reads a file in or below it.
 */
export async function savedDatasetFiles(names: string[], readText: ReadText): Promise<string[] | undefined> {
  if (names.includes("state.json") && names.includes("dataset_info.json")) return shardsOf("", readText);
  if (!names.includes("dataset_dict.json")) return undefined;

  const { splits } = await readObject("dataset_dict.json", readText);
  if (!Array.isArray(splits) || !splits.every(isPlainName) || splits.length === 0) {
    throw corrupt("its dataset_dict.json names no splits");
  }
  if (splits.length === 1) return shardsOf(`${splits[0]}/`, readText);

  throw optionError(
    `it is a Hugging Face dataset with the splits ${splits.join(", ")}; add one to the path, as in /${splits[0]}, or add /* for all of them`,
  );
}

/** The state lists the shards. Other Arrow files beside them are caches of `map` and `filter`. */
async function shardsOf(prefix: string, readText: ReadText): Promise<string[]> {
  const state = await readObject(`${prefix}state.json`, readText);
  if (Array.isArray(state._indices_data_files) && state._indices_data_files.length > 0) {
    throw new VecferryError(
      "unsupported",
      "its Arrow files also hold rows that were filtered out; load it with a current version of datasets, and save it again",
    );
  }

  const shards = Array.isArray(state._data_files) ? state._data_files : [undefined];
  return shards.map((shard) => {
    const name = isRecord(shard) ? shard.filename : undefined;
    if (!isPlainName(name)) throw corrupt(`its ${prefix}state.json does not list its data files`);
    return prefix + name;
  });
}

/** A name that cannot lead out of the folder. */
function isPlainName(name: unknown): name is string {
  return typeof name === "string" && /^(?!\.\.?$)[^/\\]+$/.test(name);
}

async function readObject(name: string, readText: ReadText): Promise<Row> {
  const text = await readText(name);
  try {
    const value: unknown = JSON.parse(text);
    if (isRecord(value)) return value;
  } catch {
    // It is reported below, in the same words as JSON that is not an object.
  }
  throw corrupt(`its ${name} is damaged`);
}
