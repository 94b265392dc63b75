import { randomBytes } from "node:crypto";
import { QdrantClient } from "@qdrant/js-client-rest";
import { createTempFolder, startQdrant } from "@vecferry/testkit";
import type { Film } from "./films.ts";

export interface StageOptions {
  /** The user's own Qdrant. Without it one is started. */
  qdrant?: { httpUrl: string; grpcUrl: string; apiKey?: string };
  clickhouseUrl?: string;
  films: Film[];
  signal: AbortSignal;
}

/** What the jobs work with. `close` removes all that they made. */
export interface Stage extends StageOptions {
  /** Options for the connectors of each transport. */
  http: { endpoint: string; api_key?: string };
  grpc: { endpoint: string; api_key?: string };
  /** The official client, for what vecferry does not do: searching and dropping. */
  client: QdrantClient;
  folder: string;
  /** The name for a collection or table. It is unlike any of the user's own. */
  name(role: string): string;
  onClose(cleanUp: () => unknown): void;
  close(): Promise<void>;
}

export async function openStage(options: StageOptions): Promise<Stage> {
  const cleanUps: (() => unknown)[] = [];
  const { httpUrl, grpcUrl } = options.qdrant ?? (await startOwnQdrant(cleanUps));
  const api_key = options.qdrant?.apiKey;

  const { origin, pathname } = new URL(httpUrl);
  const prefix = pathname.replace(/\/+$/, "") || undefined;
  const client = new QdrantClient({
    url: origin,
    port: null,
    prefix,
    headers: api_key ? { "api-key": api_key } : {},
    checkCompatibility: false,
  });

  const folder = createTempFolder("demo");
  cleanUps.push(folder.remove);

  const run = `vecferry_demo_${randomBytes(4).toString("hex")}`;
  cleanUps.push(async () => {
    const { collections } = await client.getCollections();
    for (const { name } of collections) if (name.startsWith(run)) await client.deleteCollection(name);
  });

  return {
    ...options,
    http: { endpoint: httpUrl, api_key },
    grpc: { endpoint: grpcUrl, api_key },
    client,
    folder: folder.path,
    name: (role) => `${run}_${role}`,
    onClose: (cleanUp) => cleanUps.push(cleanUp),

    async close() {
      for (const cleanUp of cleanUps.reverse()) {
        try {
          await cleanUp();
        } catch (error) {
          // After Ctrl-C the servers that the demo started have stopped too, and their data goes with them.
          const usersOwn = options.qdrant || options.clickhouseUrl;
          if (usersOwn) console.error(`Could not remove ${run}_*: ${(error as Error).message}`);
        }
      }
    },
  };
}

async function startOwnQdrant(cleanUps: (() => unknown)[]) {
  const server = await startQdrant();
  cleanUps.push(server.stop);
  return server;
}
