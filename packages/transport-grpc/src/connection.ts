import type { JsonObject } from "@vecferry/core";
import type { ConnectionSettings, QdrantConnection } from "@vecferry/core/qdrant";
import { grpcApi } from "./api.ts";
import { createChannel } from "./channel.ts";
import { type Invocation, invoke, invokeRaw } from "./methods.ts";
import type { Rest } from "./rest-to-proto.ts";

export const GRPC_PORT = 6334;

export interface GrpcConnection extends QdrantConnection {
  /** One attempt at a method such as `Points/Upsert`. Request and answer are in the terms of the REST API. */
  invoke(method: string, request: Rest, invocation: Invocation): Promise<JsonObject>;
  /** `invoke`, for an answer that the caller decodes. */
  invokeRaw(method: string, request: Rest, invocation: Invocation): Promise<Buffer>;
}

export function connectGrpc(settings: ConnectionSettings): GrpcConnection {
  const channel = createChannel(settings);

  return {
    address: channel.address,
    api: (signal) => grpcApi(channel, signal),
    invoke: (method, request, invocation) => invoke(channel, method, request, invocation),
    invokeRaw: (method, request, invocation) => invokeRaw(channel, method, request, invocation),
    close: channel.close,
  };
}
