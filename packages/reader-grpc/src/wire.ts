import { decoding, type ReadWire, type StoredPoint } from "@vecferry/core/qdrant";
import type { GrpcConnection } from "@vecferry/transport-grpc";
import { decodeNextOffset, decodePoints } from "./decode-page.ts";

function markRounded(point: StoredPoint): void {
  point.mayHoldRoundedInteger = true;
}

export function grpcWire(connection: GrpcConnection): ReadWire {
  return {
    async scroll(
      collection_name,
      { with_vector: with_vectors, shard_key: shard_key_selector, consistency: read_consistency, ...request },
      limits,
    ) {
      const bytes = await connection.invokeRaw(
        "Points/Scroll",
        { ...request, collection_name, with_vectors, shard_key_selector, read_consistency },
        limits,
      );

      return {
        next: decoding(connection.address, () => decodeNextOffset(bytes)),
        bytes,
        decode: (payloadAsJson) =>
          decoding(connection.address, () => decodePoints(bytes, payloadAsJson, markRounded)),
      };
    },
  };
}
