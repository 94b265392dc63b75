import { fileError, type NoticeHandler } from "@vecferry/core";
import { formatOfPath } from "../format-name.ts";
import { fullName } from "../remote/remote-path.ts";
import type { SourceSettings } from "../source-options.ts";
import type { InputFile } from "./input-file.ts";
import { type ListedFile, listFiles } from "./list-files.ts";
import { type FileFacts, type InputPlace, locateInput } from "./locate-input.ts";

/** The files that one path stands for. Null stands for the input of a path that is a pipe. */
export class InputSet {
  private readonly place: InputPlace;

  /** `finalName` is the name that a single staged file will have, which tells its format. */
  constructor(
    path: string,
    settings: SourceSettings,
    private readonly finalName?: string,
  ) {
    this.place = locateInput(path, settings);
  }

  /** It holds no secret. */
  get name(): string {
    return this.place.name;
  }

  async list(notify: NoticeHandler, signal?: AbortSignal): Promise<ListedFile[] | [null]> {
    const { place, finalName } = this;
    const tree = place.tree(signal);
    const readText = async (path: string) => {
      const entry = await tree.describe(path);
      if (entry?.kind !== "file") return "";

      const chunks: Buffer[] = [];
      const file = place.open({ ...entry, path: fullName(path), name: path }, signal);
      for await (const chunk of file.chunks()) chunks.push(chunk);
      return Buffer.concat(chunks).toString();
    };

    const found = await listFiles(place.path, { tree, readText, notify });
    if (found === "pipe") return [null];
    return finalName === undefined ? found : found.map((file) => ({ ...file, name: finalName }));
  }

  open(file: FileFacts | null, signal?: AbortSignal): InputFile {
    if (file) return this.place.open(file, signal);
    this.place.pipe.signal = signal;
    return this.place.pipe;
  }

  /** Throws if a file is no longer what it was when it was listed. */
  async checkUnchanged(file: FileFacts | null, signal?: AbortSignal): Promise<void> {
    if (file) await this.place.checkUnchanged(file, signal);
  }

  /** Lets go of a pipe that will not be read, which would keep the process alive. */
  release(): void {
    this.place.pipe.release();
  }

  /** Runs a step that lists or surveys the files. If it fails, the error names the path and a pipe is let go. */
  async attempt<T>(step: () => Promise<T>): Promise<T> {
    try {
      return await step();
    } catch (error) {
      this.release();
      throw fileError(error, "read", this.place.path);
    }
  }
}

/** What a split keeps of a file. */
export function factsOf(file: ListedFile | null): FileFacts | null {
  if (!file) return null;
  const { path, name, size, modified, version } = file;
  return { path, name, size, modified, ...(version !== undefined && { version }) };
}

/** Spark leaves an empty text file for an empty partition. An empty Parquet, Arrow or NumPy file is a cut one. */
export function withoutEmpty(files: readonly (ListedFile | null)[]): (ListedFile | null)[] {
  const isBinary = (path: string) =>
    /^(parquet|arrow)/.test(formatOfPath(path) ?? "") || /\.npy$/i.test(path);
  const kept = files.filter((file) => !file || file.size > 0 || isBinary(file.path));
  return kept.length > 0 ? kept : files.slice(0, 1);
}
