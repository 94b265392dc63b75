// What the connectors of the four Qdrant packages share. Every job loads this file, so it imports only types of the rest.
import type { z } from "zod";
import type { Sink } from "../contract/sink.ts";
import { optionError } from "../options/parse-options.ts";
import type { ReaderApi } from "../qdrant/read/reader-api.ts";
import type { Connector, Options } from "./connector.ts";
import { parseQdrantUrl, type QdrantAddress, type QdrantTransport, TRANSPORT_PORTS } from "./qdrant-url.ts";

export type { QdrantAddress };

/** Pages of 1 MiB are freed while still young, which keeps peak memory about 60 MB lower at nearly the same speed. */
const PAGE_BYTES = 1024 * 1024;

const TUNING_OPTIONS = [
  "ca_cert",
  "timeout",
  "retries",
  "max_retries",
  "backoff_factor",
  "concurrency",
  "page_size",
  "page_bytes",
  "batch_size",
  "batch_bytes",
  "consistency",
  "keep_previous",
  "wait_for_index",
];

function sharedParts(transport: QdrantTransport): Connector<QdrantAddress> {
  const scheme = `qdrant+${transport}`;

  return {
    name: scheme,
    schemes: [scheme, `${scheme}s`],
    urlForms: [
      { form: `${scheme}://host:${TRANSPORT_PORTS[transport]}/collection`, note: `${scheme}s:// for TLS` },
    ],
    parseUrl: (url) => parseQdrantUrl(transport, url),
    // The two usual ports lead to the same server.
    identify: ({ url, collection }) => JSON.stringify(["qdrant", url.replace(/:6334$/, ":6333"), collection]),
    secretOptions: ["api_key", "headers", "proxy"],
    tuningOptions: TUNING_OPTIONS,
  };
}

/** The two options that take the server's address and the collection's name from a URL. */
function urlParts(transport: QdrantTransport, [addressOption, collectionOption]: [string, string]) {
  return {
    urlOptions: [addressOption, collectionOption],
    optionsFromUrl({ url, collection }: QdrantAddress): Options {
      if (collection === undefined) {
        throw optionError(`The URL names no collection. Write qdrant+${transport}://host:port/collection.`);
      }
      return { [addressOption]: url, [collectionOption]: collection };
    },
  };
}

/** @internal The connector of a package that reads from Qdrant. */
export function qdrantReaderConnector(
  transport: QdrantTransport,
  load: () => Promise<ReaderApi>,
  defaults: Options,
): Connector<QdrantAddress> {
  return {
    ...sharedParts(transport),

    async source() {
      const { optionsSchema, qdrantSource } = await load();
      return {
        schema: optionsSchema,
        create: qdrantSource,
        defaults: { with_vectors: true, page_bytes: PAGE_BYTES, ...defaults },
        ...urlParts(transport, ["endpoint", "collection"]),
      };
    },

    async server() {
      const { qdrantServer } = await import("./qdrant-server.ts");
      return qdrantServer(transport, await load());
    },
  };
}

interface WriterApi {
  optionsSchema: z.ZodObject;
  qdrantSink(options: never): Sink;
}

/** @internal The connector of a package that writes to Qdrant. */
export function qdrantWriterConnector(
  transport: QdrantTransport,
  load: () => Promise<WriterApi>,
  { urlOptions, defaults }: { urlOptions: [address: string, collection: string]; defaults: Options },
): Connector<QdrantAddress> {
  return {
    ...sharedParts(transport),

    async sink() {
      const { optionsSchema, qdrantSink } = await load();
      return {
        schema: optionsSchema,
        create: qdrantSink,
        defaults: { create_collection: true, guess_mapping: true, concurrency: 4, ...defaults },
        writeOnlyOptions: ["schema", "shard_key_selector"],
        ...urlParts(transport, urlOptions),
      };
    },
  };
}
