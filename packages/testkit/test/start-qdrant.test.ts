import { once } from "node:events";
import { existsSync, readlinkSync } from "node:fs";
import { connect } from "node:tls";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { QDRANT_VERSIONS, startQdrant, startQdrantCluster } from "../src/index.ts";
import { requireChecksum } from "../src/servers/binary.ts";

const put = (url: string, body: object) =>
  fetch(url, { method: "PUT", body: JSON.stringify(body), headers: { "content-type": "application/json" } });

afterEach(() => void vi.unstubAllEnvs());

it.each(QDRANT_VERSIONS)(
  "keeps the ports and data of %s over a crash, and no folder after stop",
  async (version) => {
    const qdrant = await startQdrant({ version });
    onTestFinished(qdrant.stop);
    const firstPid = qdrant.pid;
    const folder = readlinkSync(`/proc/${firstPid}/cwd`);
    expect(qdrant.version).toBe(version);
    await put(`${qdrant.httpUrl}/collections/kept`, {});

    await qdrant.kill();
    await expect(fetch(qdrant.httpUrl)).rejects.toThrow();
    await qdrant.restart();
    expect(qdrant.pid).not.toBe(firstPid);
    expect((await fetch(`${qdrant.httpUrl}/collections/kept`)).status).toBe(200);

    await qdrant.stop();
    expect(existsSync(folder)).toBe(false);
  },
);

it("asks for its keys", async () => {
  const qdrant = await startQdrant({ apiKey: "write", readOnlyApiKey: "read" });
  onTestFinished(qdrant.stop);
  const status = async (key: string, method: string) =>
    (await fetch(`${qdrant.httpUrl}/collections/none`, { method, headers: { "api-key": key } })).status;

  expect(await status("wrong", "GET")).toBe(401);
  expect(await status("read", "GET")).toBe(404);
  expect(await status("read", "DELETE")).toBe(403);
  expect(await status("write", "DELETE")).toBe(200);
});

it("serves both ports with a certificate that only its own CA vouches for", async () => {
  const qdrant = await startQdrant({ tls: true });
  onTestFinished(qdrant.stop);

  for (const url of [qdrant.httpUrl, qdrant.grpcUrl]) {
    const address = { host: "127.0.0.1", port: Number(new URL(url).port) };
    const trusting = connect({ ...address, ca: qdrant.caCert });
    await once(trusting, "secureConnect");
    trusting.destroy();
    await expect(once(connect(address), "secureConnect")).rejects.toThrow(/certificate/);
  }
});

it("forms a cluster that replicates over three nodes", async () => {
  const cluster = await startQdrantCluster({ nodes: 3 });
  onTestFinished(cluster.stop);

  await put(`${cluster.nodes[0].httpUrl}/collections/copies`, { shard_number: 1, replication_factor: 3 });
  const answer = await fetch(`${cluster.nodes[2]?.httpUrl}/collections/copies/cluster`);
  expect(await answer.json()).toMatchObject({ result: { local_shards: [{}], remote_shards: [{}, {}] } });
});

it("uses the server that VECFERRY_TEST_QDRANT_URL names, and never ends it", async () => {
  const own = await startQdrant({ version: "1.16.3" });
  onTestFinished(own.stop);
  vi.stubEnv("VECFERRY_TEST_QDRANT_URL", own.httpUrl);
  vi.stubEnv("VECFERRY_TEST_QDRANT_GRPC_URL", own.grpcUrl);

  const named = await startQdrant();
  expect([named.grpcUrl, named.version]).toEqual([own.grpcUrl, "1.16.3"]);
  await expect(named.kill()).rejects.toThrow(/must control/);
  await named.stop();
  expect((await fetch(own.httpUrl)).ok).toBe(true);
});

it("refuses a packaged file with another checksum", async () => {
  await expect(requireChecksum(import.meta.filename, "00")).rejects.toThrow(/will not be run/);
});

it("shows the log of a server that does not start", async () => {
  const env = { QDRANT__SERVICE__MAX_REQUEST_SIZE_MB: "many" };
  await expect(startQdrant({ env })).rejects.toThrow(/did not start[\s\S]*max_request_size_mb/);
});
