import { isRecord, type Json, type JsonObject, parseJson, stringifyJson } from "@vecferry/core";
import { NO_POINT, PooledBuffer, type WriteRequest } from "@vecferry/core/qdrant";

/** The members of a body besides its points, each with a comma in front. */
function settingsText({ operation, shardKeys }: WriteRequest): string {
  const keys = shardKeys && operation !== "set_payload" ? `,"shard_key":${stringifyJson(shardKeys)}` : "";
  return operation === "insert_only" ? `${keys},"update_filter":${stringifyJson(NO_POINT)}` : keys;
}

export function listBody(request: WriteRequest): Buffer {
  const head = Buffer.from(request.operation === "set_payload" ? '{"operations":[' : '{"points":[');
  const tail = Buffer.from(`${settingsText(request)}}`);
  const pieces = [head, ...request.points, tail];
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);

  const gathered = new PooledBuffer();
  for (const piece of pieces) gathered.push(piece, length);
  const body = gathered.bytes;

  // The last point's comma closes the list.
  body.write("]", body.length - tail.length - 1);
  return body;
}

/** An upsert in columns. All points of one body need the same vectors, so it may take several. */
export function batchBodies(request: WriteRequest): Buffer[] {
  const { points } = parseJson(listBody(request).toString(), { unlimited: true }) as { points: JsonObject[] };
  const namesOf = ({ vector }: JsonObject) => (isRecord(vector) ? Object.keys(vector) : undefined);

  const runs: JsonObject[][] = [];
  for (const point of points) {
    const run = runs.at(-1);
    if (run && JSON.stringify(namesOf(run[0] as JsonObject)) === JSON.stringify(namesOf(point)))
      run.push(point);
    else runs.push([point]);
  }

  return runs.map((run) => {
    const column = (pick: (point: JsonObject) => Json | undefined) => run.map((point) => pick(point) ?? null);
    const named = namesOf(run[0] as JsonObject)?.map((name) => [
      name,
      column(({ vector }) => (vector as JsonObject)[name]),
    ]);
    const vectors = named ? Object.fromEntries(named) : column(({ vector }) => vector);

    const batch = { ids: column(({ id }) => id), vectors, payloads: column(({ payload }) => payload) };
    return Buffer.from(`{"batch":${stringifyJson(batch)}${settingsText(request)}}`);
  });
}
