import type { Entry } from "../input/file-tree.ts";
import type { Output } from "./output.ts";

/** Where one file is written, and where it goes when its job commits. The two paths may be the same. */
export interface Reservation {
  temporary: string;
  path: string;
  open(signal?: AbortSignal): Promise<Output>;
}

/** The steps that writing needs of a disk or a bucket. */
export interface Storage {
  describe(path: string, signal?: AbortSignal): Promise<Entry | undefined>;
  /** The names of the files and folders directly in a folder. */
  names(folder: string): Promise<string[]>;
  makeFolder(path: string): Promise<void>;
  /** Chooses where a job writes the file `path`, so that nothing shows under that name before it is whole. */
  reserve(path: string, job: { tag: string; overwrite: boolean }): Promise<Reservation>;
  /** A file that appears whole when its output is closed, and not at all when that is discarded. */
  create(path: string, signal?: AbortSignal): Promise<Output>;
  /** Replaces `to` in one step. If it is interrupted, the file may be in both places. */
  move(from: string, to: string): Promise<void>;
  /** Removes a file, or a folder with all that is in it. What is not there is no error. */
  remove(path: string): Promise<void>;
  removeIfEmpty(folder: string): Promise<void>;
}
