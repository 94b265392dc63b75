import { isRecord, type Json } from "../../values/value.ts";
import { VecferryError } from "../../vecferry-error.ts";
import type { Point, ShardKey } from "../point.ts";
import { malformedAnswer } from "../server-error.ts";
import type { Operation } from "./mapping/mapping-options.ts";
import type { WriteOptions } from "./options.ts";

export interface WriteRequest {
  collection: string;
  operation: Operation;
  /** What `encode` returned for the points, end to end, in one piece or several. */
  points: readonly Uint8Array[];
  shardKeys?: ShardKey[];
  wait: boolean;
  ordering?: WriteOptions["ordering"];
}

/** A writer's codec: all that differs between writing over gRPC and over HTTP. */
export interface WriteWire {
  /** The most bytes of points that one request can carry. */
  maxBytes: number;
  /** The oldest version of Qdrant that understands its vectors, if older ones do not. */
  oldestServerForVectors?: string;
  /** It sends JSON, and so can take a point's `payloadText` in place of its `payload`. */
  takesPayloadText?: boolean;
  /** A point's share of a request, valid until the next call. Throws a value error for what cannot be carried. */
  encode(point: Point, operation: Operation, shardKeys: ShardKey[] | undefined): Uint8Array;
  /** One attempt. Resolves only if the server confirmed the request. */
  send(request: WriteRequest, signal: AbortSignal): Promise<void>;
}

/** Matches no point, so as a write's `update_filter` it protects all that exist. `update_mode` came in 1.17. */
export const NO_POINT = { must: [{ has_id: [] }] };

/** A successful answer does not prove a write: its status may say that the wait for it timed out. */
export function checkUpdateStatus(address: string, result: Json | undefined): void {
  const statuses = [result].flat().map((each) => (isRecord(each) ? each.status : undefined));
  if (statuses.length > 0 && statuses.every((status) => status === "completed" || status === "acknowledged"))
    return;

  const status = statuses.find((each) => each !== "completed" && each !== "acknowledged");
  if (status === undefined) throw malformedAnswer(address, "it does not confirm a write");
  throw new VecferryError("timeout", `Qdrant at ${address} did not confirm a write (status ${status}).`);
}
