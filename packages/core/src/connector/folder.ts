import type { Options } from "./connector.ts";

/** The folder that a command works on. */
export interface FolderRequest {
  /** A local path, or the URL of a remote folder. */
  path: string;
  /** The user's options for that side, with `env:` and `file:` values already read. */
  options: Options;
}

/** What `--all` needs to keep a backup in a folder. Each `name` is that of a file directly in the folder. */
export interface FolderSupport {
  /** The path or URL under which a source or sink finds a file. It refuses a link, which could lead out of the folder. */
  fileLocator(folder: FolderRequest, name: string): Promise<string>;
  /** Reads a small file. It resolves with undefined if there is no such file. */
  readText(folder: FolderRequest, name: string): Promise<string | undefined>;
  /** Writes or replaces a small file in one step. */
  writeText(folder: FolderRequest, name: string, text: string): Promise<void>;
  /** Removes a file. A file that is already gone is no error. */
  remove(folder: FolderRequest, name: string): Promise<void>;
}
