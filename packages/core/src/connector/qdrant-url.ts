import { optionError } from "../options/parse-options.ts";
import { parseServerUrl } from "./server-url.ts";

export const TRANSPORT_PORTS = { grpc: 6334, http: 6333 } as const;

export type QdrantTransport = keyof typeof TRANSPORT_PORTS;

/** The parts of a `qdrant+…://` URL. */
export interface QdrantAddress {
  /** The server's `http://` or `https://` address, with the path under which a gateway serves it. */
  url: string;
  collection?: string;
}

/** Reads the URL of a collection. Its last name is the collection, and any names before it are a gateway's path. */
export function parseQdrantUrl(transport: QdrantTransport, text: string): QdrantAddress {
  const { origin, names, encodedNames } = splitUrl(transport, text);

  // `collections` comes from a REST address that was pasted.
  const gatewayPath = encodedNames.slice(0, names.at(-2) === "collections" ? -2 : -1);
  if (gatewayPath.length > 0 && transport === "grpc") {
    throw optionError("A qdrant+grpc:// URL has one name after the port: that of the collection.");
  }
  return { url: [origin, ...gatewayPath].join("/"), collection: names.at(-1) };
}

/** Reads the URL of a whole server. All of its path is a gateway's. */
export function parseQdrantServerUrl(
  transport: QdrantTransport,
  text: string,
): { url: string; hasPath: boolean } {
  const { origin, names, encodedNames } = splitUrl(transport, text);
  const gatewayPath = names.at(-1) === "collections" ? encodedNames.slice(0, -1) : encodedNames;
  return { url: [origin, ...gatewayPath].join("/"), hasPath: gatewayPath.length > 0 };
}

function splitUrl(transport: QdrantTransport, text: string) {
  const { scheme, host, port = TRANSPORT_PORTS[transport], user, password, path } = parseServerUrl(text);
  if (user || password) {
    throw optionError("A Qdrant URL takes no credentials. Pass the key as the option api_key=env:NAME.");
  }

  return {
    origin: `${scheme.endsWith("s") ? "https" : "http"}://${host}:${port}`,
    names: path,
    // A gateway gets its path exactly as the user wrote it.
    encodedNames: text
      .split("/")
      .slice(3)
      .filter((name) => name !== ""),
  };
}
