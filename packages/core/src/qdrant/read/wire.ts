import { parseJson } from "../../values/parse-json.ts";
import type { JsonObject } from "../../values/value.ts";
import type { Client, ReadConsistency } from "../connection.ts";
import type { Point, PointId, ShardKey } from "../point.ts";
import type { PayloadSelector, ReadOptions, VectorSelector } from "./options.ts";

/** Which points, and which of their parts. */
export type Selection = {
  filter?: JsonObject;
  with_payload: PayloadSelector;
  with_vector: VectorSelector;
};

export type ScrollRequest = Selection & {
  offset?: PointId;
  limit: number;
  shard_key?: ShardKey;
  consistency?: ReadConsistency;
};

export interface StoredPoint extends Point {
  /** Why the point could not be read exactly. */
  problem?: string;
  /** The payload as JSON in UTF-8, in place of `payload`. */
  payloadJson?: Uint8Array;
  /** The payload has a double that the transport may have made of an integer. */
  mayHoldRoundedInteger?: boolean;
}

/** A point's payload as an object, in whichever form it came. */
export function payloadOf({ payload, payloadJson }: StoredPoint): JsonObject {
  return payloadJson ? (parseJson(Buffer.from(payloadJson).toString()) as JsonObject) : payload;
}

/** An answer that has arrived. Its `next` is known early, so the next page can load while this one is decoded. */
export interface ScrollAnswer {
  next: PointId | undefined;
  /** From a `PooledBuffer`, and recycled after `decode`, so no point may be a view of them. */
  bytes: Uint8Array;
  /** Throws a transient error if the answer is malformed. `payloadAsJson` allows points with a `payloadJson`. */
  decode(payloadAsJson?: boolean): StoredPoint[];
}

/** A reader's codec: all that differs between scrolling over gRPC and over HTTP. */
export interface ReadWire {
  /** One attempt. An answer of over `maxBytes` is a `too_large` error. */
  scroll(
    collection: string,
    request: ScrollRequest,
    limits: { signal: AbortSignal; maxBytes: number },
  ): Promise<ScrollAnswer>;
}

/** What a connector hands to the shared reading logic. */
export interface Reader {
  client: Client;
  wire: ReadWire;
  options: ReadOptions;
  /** The user set `with_vectors`, so its value holds whatever the consumer wants. */
  choseVectors: boolean;
}
