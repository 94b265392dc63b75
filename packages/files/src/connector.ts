import { fileURLToPath } from "node:url";
import { type Connector, optionError } from "@vecferry/core/connector";

/** A preview infers the types of a text file from the rows that it shows, and from this many more. */
const PREVIEW_SAMPLE_ROWS = 10_000;

/** Lets the command and Spark use paths, and the URLs of files. */
export const connector: Connector<{ path: string }> = {
  name: "files",
  schemes: ["file", "s3", "https", "http"],
  urlForms: [
    { form: "films.parquet, exports/, 'parts/*.csv.gz'", note: "Parquet, Arrow, JSON Lines, JSON, CSV" },
    { form: "-", note: "standard input or output" },
    { form: "s3://bucket/key, https://host/films.parquet", note: "https:// only as a source" },
  ],
  parseUrl: (url) => ({ path: /^file:/i.test(url) ? pathOfFileUrl(url) : url }),
  // A job compares the files themselves, which also finds links, and a target inside the source's folder.
  identify: () => undefined,
  secretOptions: ["access_key_id", "secret_access_key", "session_token", "headers"],
  tuningOptions: [
    "endpoint",
    "region",
    "profile",
    "anonymous",
    "path_style",
    "part_size",
    "timeout",
    "max_retries",
    "backoff_factor",
    "ca_cert",
    "threads",
  ],

  async source() {
    const { sourceOptionsSchema } = await import("./source-options.ts");
    const { fileSource } = await import("./source.ts");
    return {
      schema: sourceOptionsSchema,
      create: fileSource,
      urlOptions: ["path"],
      // The first rows of a large text file should not wait for a pass over all of it.
      previewOptions: (rows) => ({ sample_rows: rows + PREVIEW_SAMPLE_ROWS }),
    };
  },

  folder: async () => (await import("./folder.ts")).folderSupport,

  async sink() {
    const { sinkOptionsSchema } = await import("./options.ts");
    const { fileSink } = await import("./sink.ts");
    return {
      schema: sinkOptionsSchema,
      create: fileSink,
      urlOptions: ["path"],
      writeOnlyOptions: ["schema"],
      // The sink writes one dialect, so the source that verifies it has nothing to guess.
      readBackOptions: () => ({
        header: true,
        quote: '"',
        escape: '"',
        guard_formulas: true,
        json_layout: "rows",
      }),
    };
  },
};

function pathOfFileUrl(url: string): string {
  // URL would cut the name at either character. In a file's URL they can only be part of a name or a glob.
  const escaped = url.replace(/[?#]/g, encodeURIComponent);

  try {
    return fileURLToPath(escaped);
  } catch (error) {
    if (error instanceof URIError) {
      throw optionError("The URL has a % that starts no valid escape. Write a % in a name as %25.");
    }
    throw optionError(
      "A file:// URL holds an absolute path on this machine, after three slashes: file:///data/films.parquet. " +
        "Give a relative path without file://.",
    );
  }
}
