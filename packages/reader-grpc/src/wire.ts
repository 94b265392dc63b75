import { decoding, type ReadWire } from "@vecferry/core/qdrant";
import type { GrpcConnection } from "@vecferry/transport-grpc";
import { decodeNextOffset, decodePoints } from "./decode-page.ts";

export function grpcWire(connection: GrpcConnection): ReadWire {
  return {
    async scroll(
      collection_name,
      { with_vector: with_vectors, shard_key: shard_key_selector, ...request },
      limits,
    ) {
      const bytes = await connection.invokeRaw(
        "Points/Scroll",
        { ...request, collection_name, with_vectors, shard_key_selector },
        limits,
      );

      return {
        next: decoding(connection.address, () => decodeNextOffset(bytes)),
        bytes,
        decode: (payloadAsJson) => decoding(connection.address, () => decodePoints(bytes, payloadAsJson)),
      };
    },
  };
}
