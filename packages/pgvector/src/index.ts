export { connector } from "./connector.ts";
export { type SinkOptions, type SourceOptions, sinkOptionsSchema, sourceOptionsSchema } from "./options.ts";
export { pgvectorSink } from "./sink.ts";
export { pgvectorSource } from "./source.ts";
