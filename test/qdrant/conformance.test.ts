import { conformanceCases, QDRANT_VERSIONS } from "@vecferry/testkit";
import { describe, it } from "vitest";
import { TRANSPORTS, useQdrant } from "./connectors.ts";

const api_key = "conformance-api-key";

describe.each(QDRANT_VERSIONS)("Qdrant %s", (version) => {
  const qdrant = useQdrant({ version, apiKey: api_key });

  describe.each(TRANSPORTS)(
    "the reader and the writer over $transport",
    ({ transport, urlOf, reader, writer, target }) => {
      const cases = conformanceCases({
        layout: "point",
        secrets: [api_key],
        unstorable: { vector: [Number.NaN, 0, 0, 0] },
        // Qdrant moves the last digit of some doubles, and its gRPC payloads have no unsigned integers.
        lacks: transport === "gRPC" ? ["float64", "uint64", "empty"] : ["float64", "empty"],
        createTarget() {
          const [endpoint, collection] = [urlOf(qdrant.server), qdrant.name()];
          return {
            source: () =>
              reader.qdrantSource({
                endpoint,
                collection,
                api_key,
                with_vectors: true,
                page_size: 32,
                partitions: 3,
              }),
            sink: () =>
              writer.qdrantSink(
                target(endpoint, collection, { api_key, create_collection: true, distance: "Dot" }),
              ),
          };
        },
      });

      for (const { name, run } of cases) it(name, run);
    },
  );
});
