import { z } from "zod";
import { parseQdrantServerUrl, type QdrantTransport } from "../../../connector/qdrant-url.ts";
import type { ServerRequest, ServerSupport } from "../../../connector/server.ts";
import { optionError, parseOptions } from "../../../options/parse-options.ts";
import {
  type ConnectionSettings,
  createClient,
  type QdrantConnection,
  type Session,
} from "../../connection.ts";
import { connectionOptions, connectionSettings, endpointOptions } from "../../connection-options.ts";
import { hasCode } from "../../server-error.ts";
import { listLeftovers, removeLeftover } from "./leftovers.ts";

const NOT_A_SERVER = "The URL must name a server, not a collection.";

/** @internal What `vecferry clean` needs of a Qdrant server. */
export function qdrantCleaning(
  transport: QdrantTransport,
  connect: (settings: ConnectionSettings) => QdrantConnection,
): ServerSupport {
  const schema = z.object({ ...endpointOptions(), ...connectionOptions }).omit({ collection: true });

  async function onServer<T>(server: ServerRequest, work: (session: Session) => Promise<T>): Promise<T> {
    const { url, hasPath } = parseQdrantServerUrl(transport, server.url);
    if (hasPath && transport === "grpc") throw optionError(NOT_A_SERVER);

    const options = parseOptions(schema, { ...server.options, endpoint: url });
    const connection = connect(connectionSettings(options.endpoint, options));
    const client = createClient(connection, {
      retries: options.max_retries,
      backoff: options.backoff_factor,
    });

    // Only the server's answer can tell the path of a gateway from the name of a collection.
    return client.use(server.signal, work).catch((error) => {
      throw hasPath && hasCode(error, "not_found")
        ? optionError(`No Qdrant server answers at ${url}. ${NOT_A_SERVER}`)
        : error;
    });
  }

  return {
    listLeftovers: (server) => onServer(server, listLeftovers),
    removeLeftover: (server, leftover) => onServer(server, (session) => removeLeftover(session, leftover)),
  };
}
