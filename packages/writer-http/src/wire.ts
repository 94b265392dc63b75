import { VecferryError } from "@vecferry/core";
import {
  ByteWriter,
  checkUpdateStatus,
  hasCode,
  recycle,
  type WriteRequest,
  type WriteWire,
} from "@vecferry/core/qdrant";
import { collectionPath, type HttpConnection, type HttpRequest } from "@vecferry/transport-http";
import { encodePoint } from "./encode-point.ts";
import { batchBodies, listBody } from "./request-body.ts";

/** Qdrant's limit for a body, less room for what surrounds the points. */
const MAX_POINT_BYTES = 32 * 1024 * 1024 - 4096;

const ROUTES = {
  set_payload: ["POST", "/points/batch"],
  update_vectors: ["PUT", "/points/vectors"],
  delete: ["POST", "/points/delete"],
} as const;

export interface Dialect {
  payload_format: "auto" | "points" | "batch";
  write_method: "auto" | "put" | "post";
}

export function httpWire(connection: HttpConnection, { payload_format, write_method }: Dialect): WriteWire {
  const out = new ByteWriter();
  // What a gateway has refused once is not tried again.
  let method: "PUT" | "POST" = write_method === "post" ? "POST" : "PUT";
  let columns = payload_format === "batch";

  async function post(
    request: WriteRequest,
    verb: HttpRequest["method"],
    route: string,
    body: Buffer,
    signal: AbortSignal,
  ): Promise<void> {
    const query = `?wait=${request.wait}${request.ordering ? `&ordering=${request.ordering}` : ""}`;
    const { result } = await connection.json({
      method: verb,
      path: collectionPath(request.collection) + route + query,
      body,
      signal,
    });

    if (route === "/points" && Array.isArray(result)) throw retrieved();
    checkUpdateStatus(connection.address, result);
    recycle(body);
  }

  function retrieved(): VecferryError {
    const remedy = 'Use write_method "put", and let PUT through any gateway.';
    return new VecferryError(
      "refused",
      `Qdrant at ${connection.address} took the POST for a retrieve, so it wrote nothing. ${remedy}`,
    );
  }

  async function upsert(request: WriteRequest, signal: AbortSignal): Promise<void> {
    const [verb, inColumns] = [method, columns];
    try {
      for (const body of inColumns ? batchBodies(request) : [listBody(request)])
        await post(request, verb, "/points", body, signal);
    } catch (error) {
      const lacksIds = hasCode(error, "refused") && /missing field .?ids/.test(error.message);

      if (hasCode(error, "unsupported") && verb === "PUT" && write_method === "auto") method = "POST";
      else if (lacksIds && !inColumns && payload_format === "auto") columns = true;
      else throw lacksIds && verb === "POST" ? retrieved() : error;
      await upsert(request, signal);
    }
  }

  return {
    maxBytes: MAX_POINT_BYTES,
    takesPayloadText: true,
    encode: (point, operation, shardKeys) => encodePoint(out, point, operation, shardKeys),

    send(request, signal) {
      if (request.operation === "upsert" || request.operation === "insert_only")
        return upsert(request, signal);

      const [verb, route] = ROUTES[request.operation];
      return post(request, verb, route, listBody(request), signal);
    },
  };
}
