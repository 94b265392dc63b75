import { conformanceCases } from "@vecferry/testkit";
import { describe, it } from "vitest";
import { TRANSPORTS, useQdrant } from "./connectors.ts";

const api_key = "conformance-api-key";

/** Runs the conformance suite over both transports on one version of Qdrant. */
export function describeConformance(version: string): void {
  describe(`Qdrant ${version}`, () => {
    const qdrant = useQdrant({ version, apiKey: api_key });

    async function get(path: string) {
      const answer = await fetch(qdrant.server.httpUrl + path, {
        headers: { "api-key": api_key, connection: "close" },
      });
      return (await answer.json()).result;
    }

    /** The collections and aliases that are named after a target, but for the target and the collection behind it. */
    async function leftoversOf(target: string): Promise<string[]> {
      const [{ collections }, { aliases }] = [await get("/collections"), await get("/aliases")];
      const behind = aliases.find(({ alias_name }) => alias_name === target)?.collection_name;
      const names = [...collections.map(({ name }) => name), ...aliases.map(({ alias_name }) => alias_name)];
      return names.filter((name) => name.includes(target) && name !== target && name !== behind);
    }

    describe.each(TRANSPORTS)(
      "the reader and the writer over $transport",
      ({ transport, urlOf, reader, writer, target }) => {
        // Qdrant moves the last digit of some doubles, and its payloads have no NaN.
        const lacks = ["float64", "nan", "empty"];

        const cases = conformanceCases({
          layout: "point",
          secrets: [api_key],
          unstorable: { vector: [Number.NaN, 0, 0, 0] },
          // gRPC payloads have no unsigned integers.
          lacks: transport === "gRPC" ? [...lacks, "uint64"] : lacks,
          createTarget() {
            const [endpoint, collection] = [urlOf(qdrant.server), `${qdrant.name()}-films`];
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
              leftovers: () => leftoversOf(collection),
            };
          },
        });

        for (const { name, run } of cases) it(name, run);
      },
    );
  });
}
