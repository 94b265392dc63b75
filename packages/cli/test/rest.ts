import type { QdrantServer } from "@vecferry/testkit";
import { locator } from "./command.ts";

export interface Point {
  id: number | string;
  vector?: unknown;
  payload?: Record<string, unknown>;
  shard_key?: string;
}

/** A Qdrant server through its own REST API, so that no code of vecferry judges what vecferry did. */
export function rest(server: QdrantServer) {
  async function call(method: string, path: string, body?: unknown) {
    const response = await fetch(`${server.httpUrl}/${path}`, {
      method,
      headers: { "content-type": "application/json" },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(`${method} ${path}: ${JSON.stringify(answer)}`);
    return answer.result;
  }
  const at = (name: string, path = "") => `collections/${encodeURIComponent(name)}${path}`;

  const api = {
    call,
    grpc: (name = "") => locator("qdrant+grpc", server.grpcUrl, encodeURIComponent(name)),
    http: (name = "") => locator("qdrant+http", server.httpUrl, encodeURIComponent(name)),
    info: (name: string) => call("GET", at(name)),
    drop: (name: string) => call("DELETE", at(name)),
    upsert: (name: string, points: Point[], shard_key?: string) =>
      call("PUT", at(name, "/points?wait=true"), { points, shard_key }),
    remove: (name: string, points: Point["id"][], shard_key?: string) =>
      call("POST", at(name, "/points/delete?wait=true"), { points, shard_key }),
    alias: (alias_name: string, collection_name: string) =>
      call("POST", "collections/aliases", { actions: [{ create_alias: { alias_name, collection_name } }] }),

    async create(name: string, points: Point[], config: object = {}) {
      const small = { optimizers_config: { default_segment_number: 1 }, wal_config: { wal_capacity_mb: 1 } };
      await call("PUT", at(name), { vectors: { size: 3, distance: "Dot" }, ...small, ...config });
      if (points.length > 0) await api.upsert(name, points);
    },
    async points(name: string): Promise<Point[]> {
      const request = { limit: 100_000, with_vector: true, with_payload: true };
      return (await call("POST", at(name, "/points/scroll"), request)).points;
    },
    async names(): Promise<string[]> {
      return (await call("GET", "collections")).collections.map(({ name }) => name).sort();
    },
    async aliases(): Promise<Record<string, string>> {
      const { aliases } = await call("GET", "aliases");
      return Object.fromEntries(aliases.map((each) => [each.alias_name, each.collection_name]));
    },
    async clear() {
      for (const name of await api.names()) await api.drop(name);
    },
  };
  return api;
}

export type Rest = ReturnType<typeof rest>;

export function point(id: number, payload: Point["payload"] = {}): Point {
  return { id, vector: [id + 0.1, 0.7, -1.3], payload: { title: `Film ${id}`, tenant: id % 2, ...payload } };
}

export const points = (count: number) => Array.from({ length: count }, (_, id) => point(id));
