// What scripts/generate-option-types.mjs generates.

/**
 * @typedef {object} OptionType
 * @property {string} name The name of the generated type.
 * @property {string} meaning Its comment.
 * @property {string} file The module that exports its schema, from `packages/`.
 * @property {string} schema The name of that export.
 * @property {string} [extra] A member that the schema cannot declare.
 */

/** @typedef {{ description?: string, safeParse(value: unknown): { data?: unknown } }} OptionSchema */

/**
 * The meaning of options that mean the same everywhere, for a schema that does not describe them.
 * @type {Record<string, string>}
 */
export const COMMON_MEANINGS = {
  signal: "Stops the work when it is aborted.",
  on_reject: "Receives each row that cannot be read or stored exactly. Without it, the first is an error.",
  on_progress: "Receives the counts of rows as they grow.",
  on_warning: "Receives the message of each notice.",
};

/** @type {(file: string, extra?: string) => (name: string, schema: string, meaning: string) => OptionType} */
const from = (file, extra) => (name, schema, meaning) => ({ name, meaning, file, schema, extra });

const pipeline = from("pipeline/src/options.ts");
const QDRANT_WRITE = "The options of `writeQdrant` and `qdrantSink`.";

/**
 * The types of each generated file, from `packages/`.
 * @type {Record<string, OptionType[]>}
 */
export const OPTION_TYPES = {
  "core/src/qdrant/read/option-types.ts": [
    from("reader-grpc/src/source.ts")(
      "QdrantReadOptions",
      "optionsSchema",
      "The options of `readQdrant`, `readQdrantBatches` and `qdrantSource`.",
    ),
  ],
  "writer-grpc/src/option-types.ts": [
    from("writer-grpc/src/options.ts")("QdrantWriteOptions", "optionsSchema", QDRANT_WRITE),
  ],
  "writer-http/src/option-types.ts": [
    from("writer-http/src/options.ts")("QdrantWriteOptions", "optionsSchema", QDRANT_WRITE),
  ],
  "files/src/option-types.ts": [
    from("files/src/source-options.ts")(
      "FileSourceOptions",
      "sourceOptionsSchema",
      "The options of `fileSource`.",
    ),
    from("files/src/options.ts")("FileSinkOptions", "sinkOptionsSchema", "The options of `fileSink`."),
    from("files/src/write-file.ts")(
      "WriteFileOptions",
      "writeFileOptionsSchema",
      "The options of `writeFile`.",
    ),
  ],
  "pgvector/src/option-types.ts": [
    from("pgvector/src/options.ts")(
      "SourceOptions",
      "sourceOptionsSchema",
      "The options of `pgvectorSource`.",
    ),
    from("pgvector/src/options.ts")("SinkOptions", "sinkOptionsSchema", "The options of `pgvectorSink`."),
  ],
  "pipeline/src/option-types.ts": [
    pipeline("CopyOptions", "copyOptionsSchema", "The options of `copy`."),
    pipeline("VerifyOptions", "verifyOptionsSchema", "The options of `verify`."),
    pipeline(
      "SelectionOptions",
      "selectionSchema",
      "The options that choose the rows of a job and reshape them.",
    ),
  ],
};
