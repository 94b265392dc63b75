import type { DescMethod } from "@bufbuild/protobuf";
import { file_qdrant } from "@qdrant/js-client-grpc";
import { type JsonObject, VecferryError } from "@vecferry/core";
import { malformedAnswer } from "@vecferry/core/qdrant";
import type { CallOptions, Channel } from "./channel.ts";
import { decodeRest } from "./proto-to-rest.ts";
import { encodeRest, type Rest } from "./rest-to-proto.ts";

const METHODS = new Map(
  [file_qdrant, ...file_qdrant.dependencies]
    .flatMap(({ services }) => services)
    .flatMap(({ name, methods }) => methods.map((method) => [`${name}/${method.name}`, method])),
);

/** The official description of a method such as `Points/Upsert`. */
function describe(method: string): DescMethod {
  const description = METHODS.get(method);
  if (!description) throw new VecferryError("internal", `Qdrant has no gRPC method ${method}.`);
  return description;
}

export interface Invocation extends CallOptions {
  /** Further fields of the request, already encoded. Protobuf merges messages that follow each other. */
  encoded?: readonly Uint8Array[];
}

/** Calls a method with a request in REST's terms, and resolves with the answer's bytes. */
export async function invokeRaw(
  channel: Channel,
  method: string,
  request: Rest,
  { encoded = [], ...options }: Invocation,
): Promise<Buffer> {
  return channel.call(`qdrant.${method}`, [encodeRest(describe(method).input, request), ...encoded], options);
}

/** `invokeRaw`, with the answer in REST's terms too. */
export async function invoke(
  channel: Channel,
  method: string,
  request: Rest,
  invocation: Invocation,
): Promise<JsonObject> {
  const answer = await invokeRaw(channel, method, request, invocation);
  try {
    return decodeRest(describe(method).output, answer);
  } catch (error) {
    throw malformedAnswer(channel.address, (error as Error).message);
  }
}
