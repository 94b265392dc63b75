import type { Sink, Source } from "@vecferry/core";
import { type CopyOptions, copy } from "@vecferry/pipeline";
import { qdrantSource } from "@vecferry/reader-grpc";
import { qdrantSink } from "@vecferry/writer-http";
import { step } from "./report.ts";
import type { Stage } from "./stage.ts";

/** The collection that the round trip filled, read over gRPC. */
export function filmsSource(stage: Stage): Source {
  return qdrantSource({ ...stage.grpc, collection: stage.name("films"), with_vectors: true });
}

/** A new collection, written over HTTP. It needs no mapping: its config arrives with the points. */
export function collectionSink(stage: Stage, collection: string): Sink {
  return qdrantSink({ ...stage.http, collection, create_collection: true });
}

export function copyStep({ films, signal }: Stage, label: string, options: CopyOptions): Promise<void> {
  return step(label, films.length, async (progress) => {
    const { written, resumed } = await copy({
      ...options,
      signal,
      on_progress: ({ written }) => progress(written),
    });
    return written - resumed;
  });
}
