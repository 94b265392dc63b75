import type { ConnectionSettings, QdrantConnection } from "@vecferry/core/qdrant";
import { httpApi } from "./api.ts";
import { createRequester, type Requester } from "./requester.ts";

export interface HttpConnection extends QdrantConnection, Requester {}

export function connectHttp(settings: ConnectionSettings): HttpConnection {
  const requester = createRequester(settings);
  return { ...requester, api: (signal) => httpApi(requester, signal) };
}
