import type { Row } from "../../values/value.ts";
import { valueError } from "../../values/value-error.ts";
import type { CollectionDescription } from "../collection.ts";
import type { Point, ShardKey } from "../point.ts";
import { BatchQueue, type QueueSettings } from "./batch-queue.ts";
import { createBatchSender, type SenderContext } from "./batch-sender.ts";
import { createDestination, type Destination } from "./destination.ts";
import type { JobState } from "./job-state.ts";
import type { PointRules } from "./mapping/row-to-vectors.ts";
import type { Writer } from "./writer.ts";

type SenderSettings = Omit<SenderContext, "limits" | "collection"> &
  Pick<QueueSettings, "onLanded" | "onFailure">;

/** A point that is ready for the queue. Its bytes are valid until the next point is encoded. */
export interface EncodedPoint {
  point: Point;
  bytes: Uint8Array;
  shardKeys: ShardKey[] | undefined;
}

/** Gets points into a collection that exists: it routes and encodes each, and sends them in batches. */
export class PointSender {
  readonly rules: PointRules;
  readonly queue: BatchQueue;
  private readonly writer: Writer;
  private readonly destination: Destination;

  constructor(state: JobState, description: CollectionDescription, settings: SenderSettings) {
    const { writer, session, onLanded, onFailure } = settings;
    const { batch_size, batch_bytes, concurrency, operation } = writer.options;
    const destination = createDestination(writer, session.api, state, description);
    const limits = {
      points: Math.min(batch_size, destination.maxPoints),
      bytes: Math.min(batch_bytes, writer.wire.maxBytes),
    };
    const send = createBatchSender({ ...settings, limits, collection: state.collection });

    this.writer = writer;
    this.destination = destination;
    this.rules = destination.rules;
    this.queue = new BatchQueue({
      limits,
      concurrency,
      allowRepeats: operation === "upsert",
      send: (batch) =>
        batch.shardKeys ? destination.ensureKeys(batch.shardKeys).then(() => send(batch)) : send(batch),
      onLanded,
      onFailure,
    });
  }

  /** Throws a value error for a point that has no place in the collection or in a request. */
  encode(point: Point): EncodedPoint {
    const { wire, options } = this.writer;
    if (options.operation === "update_vectors" && point.vectors.length === 0)
      throw valueError("the row has no vector to update");

    const shardKeys = this.destination.route(point);
    const bytes = wire.encode(point, options.operation, shardKeys);
    if (bytes.length <= wire.maxBytes) return { point, bytes, shardKeys };

    throw valueError(
      `the point ${point.id} takes ${bytes.length} bytes, and a request can carry ${Math.ceil(wire.maxBytes / 2 ** 20)} MiB; make its payload smaller`,
    );
  }

  /** It returns a promise when the caller must wait for room. `row` gives the row again, should it be rejected. */
  add({ point, bytes, shardKeys }: EncodedPoint, number: number, row: () => Row): Promise<void> | undefined {
    this.queue.add({ id: point.id, bytes, number, row }, point.shardKey, shardKeys);
    return this.queue.full ? this.queue.room() : undefined;
  }
}
