import {
  castBatch,
  createLeftover,
  decodeSchema,
  fromSparkSchema,
  sliceRows,
  writeIpc,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { fromMarkedSchema } from "../schema/column-marks.ts";
import { trailWriter } from "../schema/json-trail.ts";
import { unpack } from "../worker/opaque.ts";
import type { Channel, Command } from "../worker/protocol.ts";
import type { Partition, Scan } from "./scan.ts";
import { inZone } from "./session-zone.ts";
import { sourceSettings } from "./source-settings.ts";

/** Sends the rows of one partition. */
export const read: Command<"read"> = async (request, { signal, send, onNotice }) => {
  const partition = unpack<Partition>(request.partition);
  if ("count" in partition) return send({ rows: partition.count, bytes: 0 });

  const scan = unpack<Scan>(request.scan);
  const { side, options } = await sourceSettings(request, scan.asked);
  const source = await side.open(options);

  const planned = decodeSchema(scan.planned);
  const filters = scan.filters.map((filter) => inZone(filter, planned, request.zone));
  const leftover = createLeftover({ schema: planned, filters }, scan);
  const schema = fromSparkSchema(scan.spark);
  const note = request.trail && trailWriter(fromMarkedSchema(scan.spark), request.trail);

  const { limit = Infinity } = scan;
  let rows = 0;

  for (const split of partition.splits) {
    if (rows >= limit) break;

    for await (const given of source.read(split, { signal, onNotice })) {
      const kept = sliceRows(leftover.apply(given).batch, 0, limit - rows);
      if (kept.numRows > 0) {
        const batch = castBatch(kept, schema, rows + 1);
        note?.(batch);
        await sendBatch(batch, send);
      }

      rows += kept.numRows;
      if (rows >= limit) break;
    }
  }
};

/** Each batch is an IPC stream of its own, so that an error can follow any of them. */
async function sendBatch(batch: RecordBatch, send: Channel["send"]): Promise<void> {
  const chunks: Uint8Array[] = [];
  if (batch.numCols > 0) for await (const chunk of writeIpc(batch.schema, [batch])) chunks.push(chunk);

  await send({ rows: batch.numRows, bytes: chunks.reduce((sum, chunk) => sum + chunk.length, 0) }, chunks);
}
