export type { FormatName } from "./format-name.ts";
export { type FileSinkOptions, sinkOptionsSchema } from "./options.ts";
export { type ReadFileOptions, readFile } from "./read-file.ts";
export { fileSink } from "./sink.ts";
export { fileSource } from "./source.ts";
export { type FileSourceOptions, sourceOptionsSchema } from "./source-options.ts";
export { type WriteFileOptions, writeFile } from "./write-file.ts";
