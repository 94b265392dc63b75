import { once } from "node:events";
import { writeFileSync } from "node:fs";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { borrowedServer } from "../servers/borrowed-server.ts";
import { type Certificates, createCertificates } from "../servers/certificates.ts";
import { isListening, LOOPBACK } from "../servers/ports.ts";
import { type ServerControl, startServerProcess } from "../servers/server-process.ts";
import { type QdrantVersion, qdrantBinary } from "./qdrant-binary.ts";

export interface QdrantOptions {
  /** Defaults to the newest. */
  version?: QdrantVersion;
  apiKey?: string;
  readOnlyApiKey?: string;
  /** Serves both ports with a certificate from a new private CA, given as `caCert`. */
  tls?: boolean;
  /** Cluster mode with one node, which shard keys need. */
  cluster?: boolean;
  /** Further settings, such as `QDRANT__SERVICE__MAX_REQUEST_SIZE_MB`. */
  env?: Record<string, string>;
}

export interface QdrantServer extends ServerControl {
  httpUrl: string;
  grpcUrl: string;
  /** As the server reports it. */
  version: string;
  /** PEM text; present with `tls`. */
  caCert?: string;
}

export interface QdrantCluster {
  nodes: [QdrantServer, ...QdrantServer[]];
  stop(): Promise<void>;
}

/** Starts a real Qdrant on 127.0.0.1, on free ports, with its data in a temporary folder. */
export async function startQdrant(options: QdrantOptions = {}): Promise<QdrantServer> {
  const { version, ...settings } = options;
  const namedUrl = process.env.VECFERRY_TEST_QDRANT_URL;
  if (namedUrl && !Object.values(settings).some(Boolean)) return namedServer(namedUrl);

  return startNode(options, options.tls ? await createCertificates() : undefined);
}

/** Starts several nodes and waits until each knows all the others as voting members. */
export async function startQdrantCluster({
  nodes: count = 3,
  ...options
}: Omit<QdrantOptions, "cluster"> & { nodes?: number } = {}): Promise<QdrantCluster> {
  const certificates = options.tls ? await createCertificates() : undefined;
  const first = await startNode({ ...options, cluster: true }, certificates);
  const nodes: QdrantCluster["nodes"] = [first];
  const stop = async () => void (await Promise.all(nodes.map((node) => node.stop())));

  try {
    while (nodes.length < count) {
      nodes.push(await startNode({ ...options, cluster: true }, certificates, first.peerUrl));
    }
    for (const node of nodes) await awaitPeers(node, count, options.apiKey);
    return { nodes, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function startNode(
  options: QdrantOptions,
  certificates: Certificates | undefined,
  bootstrap?: string,
): Promise<QdrantServer & { peerUrl: string }> {
  const command = await qdrantBinary(options.version ?? "1.17.0");
  const caCert = certificates?.caCert;
  const url = (port: number) => `${certificates ? "https" : "http"}://${LOOPBACK}:${port}`;
  const peerUrl = (port: number) => `http://${LOOPBACK}:${port}`;

  const server = await startServerProcess("Qdrant", ["http", "grpc", "peer"], ({ folder, ports }) => ({
    command,
    args: [
      ...(options.cluster ? ["--uri", peerUrl(ports.peer)] : []),
      ...(bootstrap ? ["--bootstrap", bootstrap] : []),
    ],
    env: {
      // The user's own Qdrant settings could point this server at real data.
      ...Object.fromEntries(inheritedSettings().map((name) => [name, undefined])),
      QDRANT__TELEMETRY_DISABLED: "true",
      QDRANT__SERVICE__HOST: LOOPBACK,
      QDRANT__SERVICE__HTTP_PORT: String(ports.http),
      QDRANT__SERVICE__GRPC_PORT: String(ports.grpc),
      QDRANT__SERVICE__API_KEY: options.apiKey,
      QDRANT__SERVICE__READ_ONLY_API_KEY: options.readOnlyApiKey,
      QDRANT__CLUSTER__ENABLED: String(options.cluster ?? false),
      QDRANT__CLUSTER__P2P__PORT: String(ports.peer),
      ...(certificates && tlsSettings(folder, certificates)),
      ...options.env,
    },
    async isReady() {
      await get(`${url(ports.http)}/readyz`, caCert);
      return isListening(ports.grpc);
    },
  }));

  return Object.assign(server, {
    httpUrl: url(server.ports.http),
    grpcUrl: url(server.ports.grpc),
    peerUrl: peerUrl(server.ports.peer),
    version: await reportedVersion(url(server.ports.http), caCert),
    caCert,
  });
}

function inheritedSettings(): string[] {
  return Object.keys(process.env).filter((name) => name.startsWith("QDRANT_"));
}

function tlsSettings(folder: string, certificates: Certificates): Record<string, string> {
  const save = (name: keyof Certificates) => {
    const path = join(folder, `${name}.pem`);
    writeFileSync(path, certificates[name]);
    return path;
  };

  return {
    QDRANT__SERVICE__ENABLE_TLS: "true",
    QDRANT__TLS__CERT: save("cert"),
    QDRANT__TLS__KEY: save("key"),
    QDRANT__TLS__CA_CERT: save("caCert"),
  };
}

async function namedServer(httpUrl: string): Promise<QdrantServer> {
  const { protocol, hostname } = new URL(httpUrl);

  return Object.assign(borrowedServer("Qdrant", "VECFERRY_TEST_QDRANT_URL"), {
    httpUrl,
    grpcUrl: process.env.VECFERRY_TEST_QDRANT_GRPC_URL || `${protocol}//${hostname}:6334`,
    version: await reportedVersion(httpUrl),
  });
}

async function awaitPeers(node: QdrantServer, count: number, apiKey: string | undefined): Promise<void> {
  for (let attempt = 0; attempt < 600; attempt++) {
    const { peers, raft_info } = JSON.parse(await get(`${node.httpUrl}/cluster`, node.caCert, apiKey)).result;
    if (Object.keys(peers).length === count && raft_info.is_voter && raft_info.pending_operations === 0)
      return;
    await sleep(50);
  }
  throw new Error(`The Qdrant cluster did not form. One node's log ends:\n${node.logs().slice(-2000)}`);
}

async function reportedVersion(httpUrl: string, caCert?: string): Promise<string> {
  return JSON.parse(await get(httpUrl, caCert)).version;
}

/** Not `fetch`: that takes no CA, and keeps its connection open. */
async function get(url: string, ca?: string, apiKey?: string): Promise<string> {
  const request = (url.startsWith("https:") ? https : http).get(url, {
    ca,
    agent: false,
    headers: apiKey ? { "api-key": apiKey } : {},
    signal: AbortSignal.timeout(10_000),
  });
  const [response] = (await once(request, "response")) as [IncomingMessage];

  const body = await text(response);
  if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}: ${body}`);
  return body;
}
