import { optionError } from "../options/parse-options.ts";
import type { QdrantServerOptions, ReaderApi } from "../qdrant/read/reader-api.ts";
import { VecferryError } from "../vecferry-error.ts";
import { parseQdrantServerUrl, type QdrantTransport } from "./qdrant-url.ts";
import type { ServerRequest, ServerSupport } from "./server.ts";

const NOT_A_SERVER = "The URL must name a server, not a collection. For a collection, try show or schema.";

/** The commands that concern a whole Qdrant server. */
export function qdrantServer(transport: QdrantTransport, reader: ReaderApi): ServerSupport {
  /** Calls `work` with the options that lead to the server. */
  async function onServer<T>(
    { url: text, options, signal }: ServerRequest,
    work: (options: QdrantServerOptions) => Promise<T>,
  ): Promise<T> {
    const { url, hasPath } = parseQdrantServerUrl(transport, text);
    if (hasPath && transport === "grpc") throw optionError(NOT_A_SERVER);

    try {
      return await work({ signal, ...options, endpoint: url });
    } catch (error) {
      // Only the server's answer can tell the path of a gateway from the name of a collection.
      if (!hasPath || !(error instanceof VecferryError) || error.code !== "not_found") throw error;
      throw optionError(`No Qdrant server answers at ${url}. ${NOT_A_SERVER}`);
    }
  }

  return {
    async list(server) {
      const collections = await onServer(server, reader.listCollections);
      return collections.map(({ name, points, aliases }) => ({ collection: name, rows: points, aliases }));
    },
  };
}
