import { execFile } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { inspect, promisify } from "node:util";
import { toBinary } from "@bufbuild/protobuf";
import { GetCollectionInfoResponseSchema, QdrantClient } from "@qdrant/js-client-grpc";
import { copy } from "@vecferry/pipeline";
import { memorySink, startForwardProxy, startHttpProxy } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { collect, range, SIMPLE, simpleRows, TRANSPORTS, useQdrant } from "./connectors.ts";

const plain = useQdrant();
const secure = useQdrant({ tls: true });

async function forwardProxy(options) {
  const proxy = await startForwardProxy(options);
  onTestFinished(() => proxy.close());
  return proxy;
}

describe.each(TRANSPORTS)(
  "the way to Qdrant over $transport",
  ({ transport, urlOf, reader, writer, target }) => {
    /** Writes three points, and gives the number that it reads back. */
    async function roundTrip(endpoint, options) {
      const collection = plain.name();
      await writer.writeQdrant(
        simpleRows(3),
        target(endpoint, collection, { ...SIMPLE, create_collection: true, distance: "Dot", ...options }),
      );
      return (await collect(reader.readQdrant({ endpoint, collection, ...options }))).length;
    }

    it("may be an IPv6 address", async () => {
      const { port } = new URL(urlOf(plain.server));
      const relay = createServer((client) => {
        const server = connect(Number(port), "127.0.0.1");
        for (const socket of [client, server]) socket.on("error", () => {});
        client.pipe(server).pipe(client);
      }).listen(0, "::1");
      onTestFinished(() => void relay.close());
      await once(relay, "listening");

      expect(await roundTrip(`http://[::1]:${relay.address().port}`)).toBe(3);
    });

    it.each([
      ["in clear text", plain],
      ["under TLS", secure],
    ])("may lead through a proxy with a login, %s", async (_, { server }) => {
      const { url, requests } = await forwardProxy({ login: "me:p@ss word" });
      const options = { proxy: url.replace("//", "//me:p%40ss%20word@"), ca_cert: server.caCert };

      expect(await roundTrip(urlOf(server), options)).toBe(3);
      expect(requests).toContainEqual(expect.stringContaining(new URL(urlOf(server)).host));
    });

    it("says that a proxy refused the login, and does not show it", async () => {
      const { url } = await forwardProxy({ login: "me:right" });
      const error = await roundTrip(urlOf(plain.server), {
        proxy: url.replace("//", "//me:mistaken@"),
      }).catch((each) => each);

      expect(error).toMatchObject({ transient: false, message: expect.stringMatching(/proxy/) });
      expect(inspect(error, { depth: 9 })).not.toContain("mistaken");
    });

    it("suggests :443 when an https address without a port cannot be reached", async () => {
      // This proxy passes nothing on, so the test never connects to Qdrant's usual port.
      const proxy = createServer((client) =>
        client.once("data", () => client.end("HTTP/1.1 502 Bad Gateway\r\n\r\n")),
      );
      onTestFinished(() => void proxy.close());
      await once(proxy.listen(0, "127.0.0.1"), "listening");

      const options = {
        collection: "films",
        proxy: `http://127.0.0.1:${proxy.address().port}`,
        max_retries: 0,
      };
      const read = (endpoint) => collect(reader.readQdrant({ ...options, endpoint }));
      if (transport === "gRPC")
        await expect(read("https://qdrant.test")).rejects.toThrow("write qdrant.test:443");
      await expect(read("https://qdrant.test:6333")).rejects.toThrow("write qdrant.test:443");
    });

    it("obeys the proxy variables only with proxy=env", async () => {
      const { url, requests } = await forwardProxy();
      onTestFinished(() => void vi.unstubAllEnvs());
      for (const name of ["http_proxy", "grpc_proxy"]) vi.stubEnv(name, url);

      const isProxied = async (no_proxy, proxy) => {
        vi.stubEnv("no_proxy", no_proxy);
        requests.length = 0;
        await roundTrip(urlOf(plain.server), { proxy });
        return requests.length > 0;
      };
      expect(await isProxied("other.test", undefined)).toBe(false);
      expect(await isProxied("other.test", "env")).toBe(true);
      expect(await isProxied("other.test, 127.0.0.0/8", "env")).toBe(false);
    });
  },
);

it("a gRPC reader that is dropped after one point lets Node end", async () => {
  const collection = await plain.create(
    undefined,
    range(500, (id) => ({ id, vector: [id, 1] })),
  );
  const built = new URL("../../packages/reader-grpc/dist/index.js", import.meta.url);
  const program = `
    import { readQdrant } from ${JSON.stringify(built)};
    const points = readQdrant(${JSON.stringify({ endpoint: plain.server.grpcUrl, collection, page_size: 10, timeout: 600 })});
    console.log((await points.next()).value.id);`;

  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program], {
    timeout: 60_000,
  });
  expect(stdout.trim()).toBe("0");
});

it("names the settings in a gRPC answer that are newer than our descriptors", async () => {
  const [{ reader, writer, target }] = TRANSPORTS;
  const collectionName = await plain.create(undefined, [{ id: 1, vector: [1, 2] }]);

  const info = await new QdrantClient({ url: plain.server.grpcUrl, checkCompatibility: false })
    .api("collections")
    .get({ collectionName });
  info.result.config.hnswConfig.$unknown = [{ no: 99, wireType: 0, data: new Uint8Array([1]) }];
  const message = toBinary(GetCollectionInfoResponseSchema, info);
  const body = Buffer.concat([Buffer.alloc(5), message]);
  body.writeUInt32BE(message.length, 1);

  const proxy = await startHttpProxy(plain.server.grpcUrl);
  onTestFinished(() => proxy.close());
  proxy.arm(
    {
      kind: "status",
      status: 200,
      headers: { "content-type": "application/grpc", "grpc-status": "0" },
      body,
    },
    { times: Infinity, when: ({ path }) => path.endsWith("Collections/Get") },
  );

  const from = reader.qdrantSource({ endpoint: proxy.url, collection: collectionName, with_vectors: true });
  const collection = writer.qdrantSink(
    target(plain.server.grpcUrl, plain.name(), { create_collection: true }),
  );
  for (const to of [memorySink(), collection]) {
    const { notices } = await copy({ from, to, on_warning() {} });
    expect(notices).toMatchObject([{ message: expect.stringContaining("hnsw_config (field 99)") }]);
  }
});
