import { LIMITS } from "@vecferry/core";
import { checkUpdateStatus, NO_POINT, type Operation, type WriteWire } from "@vecferry/core/qdrant";
import type { GrpcConnection } from "@vecferry/transport-grpc";
import { encodePoint } from "./encode-point.ts";
import { ProtoWriter } from "./proto-writer.ts";

const METHODS: Record<Operation, string> = {
  upsert: "Points/Upsert",
  insert_only: "Points/Upsert",
  set_payload: "Points/UpdateBatch",
  update_vectors: "Points/UpdateVectors",
  delete: "Points/Delete",
};

export function grpcWire(connection: GrpcConnection): WriteWire {
  const out = new ProtoWriter();

  return {
    maxBytes: LIMITS.rowBytes,
    // Older servers know only the deprecated fields of a vector, and pass over those that we write.
    oldestServerForVectors: "1.12.2",
    encode: (point, operation, shardKeys) => encodePoint(out, point, operation, shardKeys),

    async send({ collection, operation, points, shardKeys, wait, ordering }, signal) {
      const request = {
        collection_name: collection,
        wait,
        ordering,
        shard_key_selector: operation === "set_payload" ? undefined : shardKeys,
        update_filter: operation === "insert_only" ? NO_POINT : undefined,
      };

      const { result } = await connection.invoke(METHODS[operation], request, {
        encoded: points,
        signal,
      });
      checkUpdateStatus(connection.address, result);
    },
  };
}
