// What the server can do when the client does nothing: ready-made requests, and answers thrown away.
import { once } from "node:events";
import { Agent, request } from "node:http";
import { connect } from "node:http2";
import { create, toBinary } from "@bufbuild/protobuf";
import { ScrollPointsSchema, UpsertPointsSchema } from "@qdrant/js-client-grpc";
import { grpcPoint, grpcScrollRequest, inBatches, TUNED, TUNED_UPSERT, type Tuning } from "./official.ts";
import { type Collection, writing } from "./qdrant.ts";
import type { Contender } from "./scenario.ts";

const WINDOW_BYTES = 16 * 1024 * 1024;

function framed(message: Uint8Array): Buffer {
  const frame = Buffer.concat([Buffer.alloc(5), message]);
  frame.writeUInt32BE(message.length, 1);
  return frame;
}

function requestsFor(
  count: number,
  { size }: Tuning,
  make: (start: number, end: number) => Buffer,
): Buffer[] {
  return Array.from({ length: Math.ceil(count / size) }, (_, index) =>
    make(index * size, Math.min(count, (index + 1) * size)),
  );
}

/** Sends the requests, and resolves with the bytes of all answers. */
async function replay(
  requests: readonly Buffer[],
  send: (body: Buffer) => Promise<NodeJS.ReadableStream>,
): Promise<number> {
  let bytes = 0;
  await inBatches(requests.length, { size: 1, inFlight: TUNED.inFlight }, async (index) => {
    const answer = await send(requests[index] as Buffer);
    answer.on("data", (chunk: Buffer) => {
      bytes += chunk.length;
    });
    await once(answer, "end");
  });
  return bytes;
}

async function replayGrpc(url: string, method: string, requests: readonly Buffer[]): Promise<number> {
  const session = connect(url, {
    maxSessionMemory: 1024,
    settings: { initialWindowSize: WINDOW_BYTES, maxFrameSize: WINDOW_BYTES / 4 },
  });
  await once(session, "connect");
  session.setLocalWindowSize(WINDOW_BYTES);

  const headers = {
    ":method": "POST",
    ":path": `/qdrant.Points/${method}`,
    "content-type": "application/grpc",
  };
  return replay(requests, async (body) => session.request(headers).end(body)).finally(() =>
    session.destroy(),
  );
}

export const WRITE_CEILING = "write ceiling";

export function writeCeiling(target: Collection, count: number): Contender {
  const requests = requestsFor(count, TUNED_UPSERT, (start, end) => {
    const points = Array.from({ length: end - start }, (_, index) =>
      grpcPoint(target.workload.point(start + index)),
    );
    return framed(
      toBinary(
        UpsertPointsSchema,
        create(UpsertPointsSchema, { collectionName: target.name, wait: true, points }),
      ),
    );
  });
  return writing(target, WRITE_CEILING, "ceiling", count, () =>
    replayGrpc(target.grpcUrl, "Upsert", requests),
  );
}

export const readCeilingName = (transport: string) => `read ceiling, ${transport}`;

export function readCeiling(source: Collection, transport: "gRPC" | "HTTP", count: number): Contender {
  const requests = requestsFor(count, TUNED, (start, end) =>
    transport === "gRPC"
      ? framed(
          toBinary(
            ScrollPointsSchema,
            create(ScrollPointsSchema, grpcScrollRequest(source.name, start, end)),
          ),
        )
      : Buffer.from(JSON.stringify({ offset: start, limit: end - start, with_vector: true })),
  );

  const replayHttp = () => {
    const options = {
      method: "POST",
      agent: new Agent({ keepAlive: true }),
      headers: { "content-type": "application/json" },
    };
    const url = `${source.httpUrl}/collections/${source.name}/points/scroll`;
    return replay(
      requests,
      async (body) => (await once(request(url, options).end(body), "response"))[0],
    ).finally(() => options.agent.destroy());
  };

  let bytes = 0;
  return {
    name: readCeilingName(transport),
    role: "ceiling",
    points: count,
    async run() {
      bytes = await (transport === "gRPC" ? replayGrpc(source.grpcUrl, "Scroll", requests) : replayHttp());
    },
    async check() {
      if (bytes < count * 500)
        throw new Error(`The answers had only ${bytes} bytes, too few for ${count} points.`);
    },
  };
}
