import { writeQdrant } from "@vecferry/writer-grpc";
import { compare } from "../compare.ts";
import { DIMENSIONS } from "../embed.ts";
import { count, heading, step } from "../report.ts";
import type { Stage } from "../stage.ts";

export async function roundTrip(stage: Stage): Promise<void> {
  const { films, grpc, signal } = stage;
  heading(
    `Load ${count(films.length)} films from vega-datasets, each with a ${DIMENSIONS}-float and a sparse vector`,
  );

  await step("write over gRPC", films.length, async (progress) => {
    const { written } = await writeQdrant(films, {
      qdrant_url: grpc.endpoint,
      api_key: grpc.api_key,
      collection_name: stage.name("films"),
      create_collection: true,
      // The vectors have unit length already. Cosine would normalise them again, and move their last bits.
      distance: "Dot",
      id_field: "id",
      vector_fields: ["traits"],
      vector_names: ["traits"],
      sparse_vector_fields: ["words"],
      sparse_vector_names: ["words"],
      payload_field: "facts",
      on_progress: ({ written }) => progress(written),
      signal,
    });
    return written;
  });

  await compare(stage, stage.name("films"));
}
