import { fromBinary } from "@bufbuild/protobuf";
import { ScrollPointsSchema } from "@qdrant/js-client-grpc";
import { QdrantClient } from "@qdrant/js-client-rest";
import { parseJson, stringifyJson } from "@vecferry/core";
import * as readerGrpc from "@vecferry/reader-grpc";
import * as readerHttp from "@vecferry/reader-http";
import { startQdrant } from "@vecferry/testkit";
import * as writerGrpc from "@vecferry/writer-grpc";
import * as writerHttp from "@vecferry/writer-http";
import { afterAll, beforeAll } from "vitest";

/** Both writers and both readers behind one spelling, so that one test runs on each. */
export const TRANSPORTS = [
  {
    transport: "gRPC",
    urlOf: (server) => server.grpcUrl,
    reader: readerGrpc,
    writer: writerGrpc,
    target: (url, collection, { retries = 3, ...options } = {}) => ({
      qdrant_url: url,
      collection_name: collection,
      retries,
      ...options,
    }),
    isWrite: ({ path }) => path.endsWith("/Upsert"),
    isScroll: ({ path }) => path.endsWith("/Scroll"),
    scrollOf({ body }) {
      const { offset, limit, withPayload } = fromBinary(ScrollPointsSchema, body.subarray(5));
      const id = offset?.pointIdOptions;
      return {
        offset: id?.case === "num" ? Number(id.value) : id?.value,
        limit,
        idsOnly: withPayload.selectorOptions.value === false,
      };
    },
  },
  {
    transport: "HTTP",
    urlOf: (server) => server.httpUrl,
    reader: readerHttp,
    writer: writerHttp,
    target: (url, collection, { retries = 3, ...options } = {}) => ({
      endpoint: url,
      collection,
      max_retries: retries,
      ...options,
    }),
    isWrite: ({ method, path }) => method === "PUT" && path.includes("/points?"),
    isScroll: ({ path }) => path.endsWith("/scroll"),
    scrollOf({ body }) {
      const { offset, limit, with_payload } = JSON.parse(body);
      return { offset, limit, idsOnly: with_payload === false };
    },
  },
];

let collections = 0;

/** A real server for a suite. What we wrote is checked with the official client, or with raw REST where that rounds. */
export function useQdrant(options = {}) {
  const qdrant = {
    server: undefined,
    official: undefined,
    name: () => `c${++collections}`,

    async rest(method, path, body) {
      const text = typeof body === "string" || body === undefined ? body : stringifyJson(body);
      const answer = await fetch(qdrant.server.httpUrl + path, {
        method,
        body: text,
        headers: { "content-type": "application/json", "api-key": options.apiKey ?? "" },
      });
      const json = parseJson(await answer.text());
      if (!answer.ok) throw new Error(stringifyJson(json));
      return json.result;
    },

    async create(config = { vectors: { size: 2, distance: "Dot" } }, points = []) {
      const name = qdrant.name();
      await qdrant.rest("PUT", `/collections/${name}`, config);
      if (points.length > 0) await qdrant.rest("PUT", `/collections/${name}/points?wait=true`, { points });
      return name;
    },

    /** Exact: large integers are bigints, and 1.0 is a WholeFloat. */
    async exact(name, request = {}) {
      const path = `/collections/${encodeURIComponent(name)}/points/scroll`;
      return (await qdrant.rest("POST", path, { limit: 100_000, with_vector: true, ...request })).points;
    },

    async points(name, request = {}) {
      return (await qdrant.official.scroll(name, { limit: 100_000, with_vector: true, ...request })).points;
    },
  };

  beforeAll(async () => {
    // Small logs and one segment make a collection quick to create.
    const env = {
      QDRANT__STORAGE__WAL__WAL_CAPACITY_MB: "1",
      QDRANT__STORAGE__OPTIMIZERS__DEFAULT_SEGMENT_NUMBER: "1",
      ...options.env,
    };
    qdrant.server = await startQdrant({ ...options, env });
    qdrant.official = new QdrantClient({
      url: qdrant.server.httpUrl,
      apiKey: options.apiKey,
      checkCompatibility: false,
    });
  });
  afterAll(() => qdrant.server?.stop());
  return qdrant;
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export const range = (count, make = (index) => index) =>
  Array.from({ length: count }, (_, index) => make(index));
export const uuid = (index) => `${index.toString(16).padStart(8, "0")}-0000-4000-8000-000000000000`;
export const simpleRows = (count) => range(count, (id) => ({ id, vector: [id, 0.5], n: id }));
export const SIMPLE = { id_field: "id", embedding_field: "vector" };
