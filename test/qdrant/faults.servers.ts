import { reservePort, startFaultProxy, startHttpProxy, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { collect, range, SIMPLE, simpleRows, TRANSPORTS, useQdrant } from "./connectors.ts";

const QUICK = { backoff_factor: 0.01 };
const DOT = { vectors: { size: 2, distance: "Dot" } };
const KEY = "s3cret-api-key";
const stored = (count) => simpleRows(count).map(({ id, vector, n }) => ({ id, vector, payload: { n } }));

const qdrant = useQdrant({ env: { QDRANT__SERVICE__MAX_REQUEST_SIZE_MB: "2" } });
let secured: Awaited<ReturnType<typeof startQdrant>>;
beforeAll(async () => {
  secured = await startQdrant({ apiKey: KEY, readOnlyApiKey: "read-only-key", tls: true });
});
afterAll(() => secured.stop());

describe.each(TRANSPORTS)(
  "faults over $transport",
  ({ transport, urlOf, writer, reader, target, isWrite, isScroll }) => {
    const write = (url, name, rows, options) =>
      writer.writeQdrant(rows, target(url, name, { ...SIMPLE, ...QUICK, ...options }));
    const read = (endpoint, collection, options) =>
      collect(reader.readQdrant({ endpoint, collection, with_vectors: true, ...QUICK, ...options }));
    const proxied = async (start = startHttpProxy) => {
      const proxy = await start(urlOf(qdrant.server));
      onTestFinished(() => proxy.close());
      return proxy;
    };

    const FAULTS = [
      { kind: "reset" },
      { kind: "lose_reply" },
      { kind: "cut", afterBytes: 12 },
      { kind: "stall" },
      { kind: "goaway" },
      { kind: "status", status: 502 },
      { kind: "status", status: 200, body: "{}" },
    ];

    it.each(FAULTS)("loses and doubles nothing through %j", async (fault) => {
      const [proxy, name] = [await proxied(), await qdrant.create()];
      const options = { timeout: fault.kind === "stall" ? 0.5 : 30 };

      proxy.arm(fault, { when: isWrite, skip: 1 });
      expect(
        await write(proxy.url, name, simpleRows(50), { ...options, id_field: null, batch_size: 10 }),
      ).toMatchObject({ written: 50 });
      expect(await qdrant.points(name)).toHaveLength(50);

      proxy.arm(fault, { when: isScroll, skip: 2 });
      expect(await read(proxy.url, name, { ...options, page_size: 10 })).toEqual(await qdrant.points(name));
      expect(proxy.struck).toBe(2);
      await expect.poll(() => proxy.openConnections).toBe(0);
    });

    it("lets the later of two rows win although the earlier one's batch is retried", async () => {
      const [proxy, name] = [await proxied(), await qdrant.create()];
      proxy.arm({ kind: "status", status: 503 }, { when: isWrite });

      const rows = range(40, (n) => ({ id: n % 10, vector: [1, 1], n }));
      await write(proxy.url, name, rows, { batch_size: 5, backoff_factor: 0.1 });
      expect((await qdrant.points(name)).map(({ payload }) => payload.n)).toEqual(range(10, (id) => 30 + id));
    });

    it("gives up after the retries, and never retries a refusal", async () => {
      const [proxy, name] = [await proxied(), await qdrant.create()];

      proxy.arm({ kind: "status", status: 503 }, { when: isWrite, times: 3 });
      await expect(write(proxy.url, name, simpleRows(1), { retries: 2 })).rejects.toThrow(
        /503.*3 attempts.*0 rows were written/,
      );

      const filter = { must: [{ key: "a..b[", match: { value: 1 } }] };
      await expect(read(proxy.url, name, { filter })).rejects.toMatchObject({
        code: "refused",
        message: expect.stringMatching(/path/i),
      });
      expect([proxy.requests.filter(isWrite).length, proxy.requests.filter(isScroll).length]).toEqual([3, 1]);
    });

    it("waits as long as Retry-After says, whatever the backoff", async () => {
      const [proxy, name] = [await proxied(), await qdrant.create()];
      proxy.arm({ kind: "status", status: 429, headers: { "retry-after": "60" } }, { when: isWrite });

      await expect(
        write(proxy.url, name, simpleRows(1), { signal: AbortSignal.timeout(700) }),
      ).rejects.toMatchObject({ code: "aborted" });
      expect(proxy.requests.filter(isWrite)).toHaveLength(1);
    });

    it("holds the input back while the server does not answer", async () => {
      const [proxy, name] = [await proxied(), await qdrant.create()];
      proxy.arm({ kind: "stall" }, { when: isWrite, times: 99 });
      let taken = 0;
      function* endless() {
        for (;;) yield { id: taken++, vector: [1, 1] };
      }

      await expect(
        write(proxy.url, name, endless(), { batch_size: 10, concurrency: 3, timeout: 0.5, retries: 0 }),
      ).rejects.toMatchObject({ code: "timeout" });
      expect(taken).toBeLessThanOrEqual(31);
    });

    it("obeys strict mode's sizes and rates", async () => {
      const strict_mode_config = {
        enabled: true,
        upsert_max_batchsize: 25,
        max_query_limit: 7,
        write_rate_limit: 600,
      };
      const name = await qdrant.create({ ...DOT, strict_mode_config });

      await write(urlOf(qdrant.server), name, simpleRows(603), { retries: 0, concurrency: 1 });
      expect(await read(urlOf(qdrant.server), name, { partitions: 2, max_retries: 0 })).toHaveLength(603);
    });

    it("splits a batch or shrinks a page when a limit appears during the job", async () => {
      const name = await qdrant.create();
      const tighten = (limits) =>
        qdrant.official.updateCollection(name, { strict_mode_config: { enabled: true, ...limits } });
      async function* rows() {
        for (const row of simpleRows(100)) {
          if (row.id === 1) await tighten({ upsert_max_batchsize: 9 });
          yield row;
        }
      }
      await write(urlOf(qdrant.server), name, rows(), { retries: 0 });

      const points = [];
      for await (const point of reader.readQdrant({
        endpoint: urlOf(qdrant.server),
        collection: name,
        with_vectors: true,
        page_size: 10,
      })) {
        if (points.push(point) === 1) await tighten({ max_query_limit: 3 });
      }
      expect(points).toEqual(stored(100));
    });

    it("gets rows through that together exceed the server's body limit", async () => {
      const name = await qdrant.create();
      await write(
        urlOf(qdrant.server),
        name,
        simpleRows(8).map((row) => ({ ...row, text: "x".repeat(450_000) })),
      );
      expect((await qdrant.official.count(name)).count).toBe(8);
    });

    it("asks for the next page before this one is consumed, and frees the socket on an early stop", async () => {
      const [proxy, collection] = [await proxied(), await qdrant.create(DOT, stored(50))];
      for await (const _ of reader.readQdrant({ endpoint: proxy.url, collection, page_size: 10 })) {
        await expect.poll(() => proxy.requests.filter(isScroll).length).toBe(2);
        break;
      }
      await expect.poll(() => proxy.openConnections).toBe(0);
    });

    it("keeps its connections for all batches", async () => {
      const proxy = await proxied(startFaultProxy);
      await write(proxy.url, qdrant.name(), simpleRows(1000), { create_collection: true, batch_size: 20 });
      // An HTTP connection is free again a moment after its answer, so each of 8 lanes may use two.
      expect(proxy.connections).toBeLessThanOrEqual(transport === "gRPC" ? 1 : 17);
    });

    it("says what to do about the errors that people meet, without retrying", async () => {
      const closed = await reservePort();
      onTestFinished(() => closed.release());
      const other = TRANSPORTS.find((each) => each.transport !== transport).urlOf(qdrant.server);
      const trusted = { ca_cert: secured.caCert };

      for (const [url, options, code, message] of [
        [`http://127.0.0.1:${closed.port}`, {}, "unreachable", /Is the server running/],
        [other, {}, "unreachable", new RegExp(`Give its ${transport} port`)],
        [urlOf(qdrant.server), {}, "not_found", /name/],
        [urlOf(qdrant.server).replace("http:", "https:"), {}, "unreachable", /http:\/\//],
        [urlOf(secured).replace("https:", "http:"), {}, "unreachable", /https:\/\//],
        [urlOf(secured), { api_key: KEY }, "unreachable", /ca_cert/],
        [urlOf(secured), { ...trusted, api_key: "wrong-key" }, "unauthenticated", /api_key/],
      ]) {
        const slow = { ...options, backoff_factor: 100 };
        const error = { code, message: expect.stringMatching(message) };
        await expect(
          write(url, "missing", simpleRows(1), { ...slow, signal: AbortSignal.timeout(5000) }),
          url,
        ).rejects.toMatchObject(error);
        await expect(
          read(url, "missing", { ...slow, signal: AbortSignal.timeout(5000) }),
          url,
        ).rejects.toMatchObject(error);
      }
    });

    it("works over TLS with a private CA and a key, and an odd name stays a name", async () => {
      const [url, name] = [urlOf(secured), `${transport} é%20#+.x`];
      await write(url, name, simpleRows(2), {
        ca_cert: secured.caCert,
        api_key: KEY,
        create_collection: true,
        distance: "Dot",
      });

      const readOnly = { ca_cert: secured.caCert, headers: { Authorization: "Bearer read-only-key" } };
      expect(await read(url, name, readOnly)).toEqual(stored(2));
      await expect(write(url, name, simpleRows(1), readOnly)).rejects.toMatchObject({
        code: "permission_denied",
      });
    });

    it("follows no redirect, and keeps secrets out of errors, names, splits and jobs", async () => {
      const [proxy, elsewhere, collection] = [
        await proxied(),
        await proxied(),
        await qdrant.create(DOT, stored(1)),
      ];
      const endpoint = proxy.url.replace("//", "//user:pass%40word@");

      proxy.arm({ kind: "status", status: 307, headers: { location: elsewhere.url } });
      await expect(read(endpoint, collection, { api_key: KEY })).rejects.toThrow(/redirect/);
      expect(elsewhere.connections).toBe(0);

      const echo = `bad ${KEY} pass@word`;
      proxy.arm(
        transport === "gRPC"
          ? { kind: "grpc_status", code: 16, message: echo }
          : { kind: "status", status: 401, body: echo },
      );
      await expect(read(endpoint, collection, { api_key: KEY })).rejects.toThrow(/bad \*\*\* \*\*\*/);

      const source = reader.qdrantSource({ endpoint, collection, api_key: KEY });
      const sink = writer.qdrantSink(target(endpoint, collection, { api_key: KEY }));
      const plan = await source.plan();
      expect(
        JSON.stringify([source.name, sink.name, plan.splits, await sink.begin(plan.schema)]),
      ).not.toMatch(/s3cret|word/);
    });

    it("keeps the path prefix of an address", async () => {
      const proxy = await proxied();
      await expect(read(`${proxy.url}/tenant/a/`, "docs", {})).rejects.toThrow();
      expect(proxy.requests.map(({ path }) => path.slice(0, 10))).toEqual(
        proxy.requests.map(() => "/tenant/a/"),
      );
      expect(proxy.requests).not.toEqual([]);
    });
  },
);
