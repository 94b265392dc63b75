import { statSync } from "node:fs";
import { optionError, rowsText, type Source, VecferryError } from "@vecferry/core";
import { type Folder, openFolder, openSource, openTarget, portableLocator } from "@vecferry/locator";
import type { Place } from "../places.ts";
import { fileStem } from "./file-names.ts";
import { MANIFEST_FILE, type Manifest, type ManifestEntry, manifestText, parseManifest } from "./manifest.ts";

/**
 * A folder with one Parquet file for each collection, and a manifest that names those files. Only what the manifest
 * names belongs to the backup, so a new backup replaces the old one in the one step that writes the manifest.
 */
export class BackupFolder {
  /** As `list` last read it. It is undefined if the folder holds no backup. */
  manifest: Manifest | undefined;

  private constructor(
    readonly name: string,
    private readonly folder: Folder,
    private readonly options: Place["options"],
    private readonly role: "source" | "target",
  ) {}

  static async open({ locator, options }: Place, role: "source" | "target"): Promise<BackupFolder> {
    const folder = await openFolder(locator, options);
    const { path } = folder.request;
    if (isFile(path)) throw optionError(`${path} is a file, and --all needs a folder or a server.`);

    const format = Object.keys(options).find((name) => name.toLowerCase() === "format");
    if (format) throw optionError(`A backup is always Parquet, so --all takes no option "${format}".`);
    return new BackupFolder(portableLocator(path).replace(/\/*$/, "/"), folder, options, role);
  }

  async list(): Promise<ManifestEntry[]> {
    const { support, request } = this.folder;
    const text = await support.readText(request, MANIFEST_FILE);
    this.manifest = text === undefined ? undefined : parseManifest(text, this.name + MANIFEST_FILE);
    return this.manifest?.collections ?? [];
  }

  requireBackup(): void {
    if (this.manifest) return;

    const message = `${this.name} holds no finished backup, because it has no ${MANIFEST_FILE}. A Parquet file in it can still be copied without --all.`;
    throw new VecferryError("not_found", message);
  }

  entry(collection: string): ManifestEntry | undefined {
    return this.manifest?.collections.find(({ name }) => name === collection);
  }

  async place(collection: string): Promise<Place> {
    const entry = this.entry(collection);
    if (entry && this.role === "source")
      await this.checkFile(entry, "Put the saved file back, or leave the collection out with --match.");
    return this.placeOfFile(entry?.file ?? this.freeFile(collection));
  }

  /** Throws, with the advice, if a collection's file is gone or has not the rows that were saved. It reads only the footer. */
  async checkFile({ name, file, rows }: ManifestEntry, advice: string): Promise<void> {
    const { locator, options } = await this.placeOfFile(file);
    const source =
      this.role === "source"
        ? await openSource(locator, options)
        : ((await openTarget(locator, options)).source as Source);
    const plan = await source.plan({}).catch((error: unknown) => {
      if (error instanceof VecferryError && error.code === "not_found") return undefined;
      throw error;
    });
    const found = plan && (plan.estimatedRows ?? rows);
    if (found === rows) return;

    const state = found === undefined ? "is gone" : `has ${rowsText(found)}`;
    throw new VecferryError(
      "mismatch",
      `${this.name}${file} was saved with ${rowsText(rows)} of "${name}", and ${state}. ${advice}`,
    );
  }

  async placeOfFile(file: string): Promise<Place> {
    const { support, request } = this.folder;
    return { locator: await support.fileLocator(request, file), options: this.options };
  }

  /** A file for the collection that the present backup does not use. Successive backups take two names in turn. */
  freeFile(collection: string): string {
    const used = new Set(this.manifest?.collections.map(({ file }) => file.toLowerCase()));
    for (let number = 1; ; number++) {
      const file = `${fileStem(collection)}${number > 1 ? `.${number}` : ""}.parquet`;
      if (!used.has(file)) return file;
    }
  }

  /** Makes `next` the folder's backup, and then removes the files that only the earlier one used. */
  async replace(next: Manifest): Promise<void> {
    const { support, request } = this.folder;
    const earlier = this.manifest;
    await this.list();
    if (this.manifest?.id !== earlier?.id) {
      const message = `Another job has written a backup to ${this.name} meanwhile, so this one is not recorded. Run it again.`;
      throw new VecferryError("mismatch", message);
    }

    await support.writeText(request, MANIFEST_FILE, manifestText(next));
    const used = new Set(next.collections.map(({ file }) => file));
    for (const { file } of earlier?.collections ?? [])
      if (!used.has(file)) await support.remove(request, file);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { bigint: true }).isFile();
  } catch {
    // It is remote, or missing, or has a fault that reading the manifest reports.
    return false;
  }
}
