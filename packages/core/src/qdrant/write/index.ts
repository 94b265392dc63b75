export { type Operation, type WriteProgress, writeOptions } from "./options.ts";
export { createQdrantSink } from "./sink.ts";
export { checkUpdateStatus, NO_POINT, type WriteRequest, type Writer, type WriteWire } from "./wire.ts";
export { writeRows } from "./write-rows.ts";
