export type { ChosenMapping } from "./mapping/choice.ts";
export { guessMapping, wantsSample } from "./mapping/guess-mapping.ts";
export { type Operation, parseMappingOptions } from "./mapping/mapping-options.ts";
export { type WriteProgress, writeOptions } from "./options.ts";
export { qdrantServerSupport } from "./server-support.ts";
export { createQdrantSink } from "./sink.ts";
export { checkUpdateStatus, NO_POINT, type WriteRequest, type WriteWire } from "./wire.ts";
export { writeRows } from "./write-rows.ts";
export { createWriter, type Writer } from "./writer.ts";
