import { type FolderRequest, type FolderSupport, optionError } from "@vecferry/core/connector";
import { locate } from "./parse-locator.ts";
import { load } from "./registry.ts";
import { type Options, resolveOptions } from "./resolve-options.ts";

/** A folder, with what its connector can do there. Each method of `support` takes `request` first. */
export interface Folder {
  support: FolderSupport;
  request: FolderRequest;
}

/** Opens the local or remote folder that a path or URL names, without I/O. */
export async function openFolder(text: string, options: Options = {}): Promise<Folder> {
  const { name, connectors, address } = locate(text);
  const folder = connectors.find((each) => each.folder)?.folder;
  if (!folder) throw optionError(`The connector ${name} has no folders.`);

  const { path } = address as { path: string };
  if (/^https?:/i.test(path))
    throw optionError("A web server has no folders. Give a local folder, or one on S3.");
  return { support: await load(folder), request: { path, options: resolveOptions(options) } };
}
