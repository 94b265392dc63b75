import { z } from "zod";
import { parseQdrantServerUrl, type QdrantTransport } from "../../connector/qdrant-url.ts";
import type { ServerRequest, ServerSupport } from "../../connector/server.ts";
import { optionError, parseOptions } from "../../options/parse-options.ts";
import { type ConnectionSettings, createClient, type QdrantConnection, type Session } from "../connection.ts";
import {
  connectionOptions,
  connectionSettings,
  endpointOptions,
  withEndpointNames,
} from "../connection-options.ts";
import { hasCode } from "../server-error.ts";
import { createAliases, listMembers, memberUrl } from "./members.ts";
import { listLeftovers, removeLeftover } from "./overwrite/leftovers.ts";

const NOT_A_SERVER = "The URL must name a server, not a collection.";

/** @internal What `clean` and `--all` need of a Qdrant server. */
export function qdrantServerSupport(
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

  /** Leaves out the options that are meant for the job of each collection, which checks them itself. */
  function forConnecting(server: ServerRequest): ServerRequest {
    const given = Object.entries(withEndpointNames(server.options));
    const known = given.filter(([name]) => Object.hasOwn(schema.shape, name.toLowerCase()));
    return { ...server, options: Object.fromEntries(known) };
  }

  return {
    listMembers: (server) => onServer(forConnecting(server), ({ api }) => listMembers(api)),
    memberUrl,
    createAliases: (server, member) =>
      onServer(forConnecting(server), ({ api }) => createAliases(api, member)),
    listLeftovers: (server) => onServer(server, listLeftovers),
    removeLeftover: (server, leftover) => onServer(server, (session) => removeLeftover(session, leftover)),
  };
}
