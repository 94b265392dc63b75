import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { type FaultProxy, type HttpProxy, startFaultProxy, startHttpProxy } from "../src/index.ts";
import { messageStarts } from "../src/proxy/message-starts.ts";

type Version = 1 | 2;

/** Echoes each body, with a trailer, and remembers it. */
async function startEcho(version: Version) {
  const applied: string[] = [];
  const echo = async (request: http.IncomingMessage, response: http.ServerResponse) => {
    const body = await buffer(request);
    applied.push(body.toString());
    response.addTrailers({ "grpc-status": "0" });
    response.write(body);
    response.end();
  };

  const server = version === 1 ? http.createServer(echo) : http2.createServer(echo as never);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, applied };
}

interface Reply {
  body: string;
  headers: http.IncomingHttpHeaders;
  /** The trailer arrived. */
  whole: boolean;
}

/** One connection, opened by the first call. A call resolves with whatever arrived before its end. */
function createClient(version: Version, url: string) {
  const agent = new http.Agent({ keepAlive: true });
  const session = version === 2 ? http2.connect(url).on("error", () => {}) : undefined;
  const close = () => (session ?? agent).destroy();
  onTestFinished(() => void close());

  const post = (body: string, path = "/") =>
    new Promise<Reply>((resolve) => {
      const reply: Reply = { body: "", headers: {}, whole: false };
      const collect = (chunk: Buffer) => (reply.body += chunk);
      const finish = () => resolve(reply);

      if (session) {
        const stream = session.request({ ":method": "POST", ":path": path });
        stream
          .on("response", (headers) => (reply.headers = headers))
          .on("trailers", () => (reply.whole = true));
        return stream.on("data", collect).on("error", finish).on("close", finish).end(body);
      }

      const request = http.request(url + path, { method: "POST", agent }, (response) => {
        reply.headers = { ...response.headers, ":status": response.statusCode as never };
        response.on("end", () => (reply.whole = "grpc-status" in response.trailers));
        response.on("data", collect).on("error", finish).on("close", finish);
      });
      request.on("error", finish).end(body);
    });

  return { post, close, session };
}

async function setUp<Proxy extends FaultProxy | HttpProxy>(
  version: Version,
  start: (url: string) => Promise<Proxy>,
) {
  const { url, applied } = await startEcho(version);
  const proxy = await start(url);
  onTestFinished(proxy.close);
  return { proxy, applied, ...createClient(version, proxy.url) };
}

const LONG = "x".repeat(300_000);

describe.each([
  [1, startFaultProxy],
  [2, startFaultProxy],
  [1, startHttpProxy],
  [2, startHttpProxy],
] as [Version, typeof startFaultProxy][])("over HTTP/%i, %o", (version, start) => {
  it("forwards bodies and trailers on one connection, and sees it freed", async () => {
    const { proxy, post, close } = await setUp(version, start);

    expect(await post(LONG)).toMatchObject({ body: LONG, whole: true });
    expect(await post("b")).toMatchObject({ body: "b", whole: true });
    expect([proxy.connections, proxy.openConnections]).toEqual([1, 1]);

    close();
    await vi.waitFor(() => expect(proxy.openConnections).toBe(0));
  });

  it.each([
    ["drop", ["first"]],
    ["reset", ["first"]],
    ["lose_reply", ["first", "second"]],
  ] as const)("strikes the chosen request with %s", async (kind, reached) => {
    const { proxy, post, applied } = await setUp(version, start);
    proxy.arm({ kind }, { skip: 1 });

    expect((await post("first")).whole).toBe(true);
    expect(await post("second")).toMatchObject({ body: "", whole: false });
    expect([applied, proxy.struck]).toEqual([reached, 1]);
    expect((await createClient(version, proxy.url).post("third")).whole).toBe(true);
  });

  it("cuts an answer", async () => {
    const { proxy, post } = await setUp(version, start);
    proxy.arm({ kind: "cut", afterBytes: 100_000 });

    const { body, whole } = await post(LONG);
    expect(whole).toBe(false);
    expect(body.length).toBeGreaterThan(80_000);
    expect(body.length).toBeLessThanOrEqual(100_000);
  });

  it("stalls until the connection is reset", async () => {
    const { proxy, post, applied } = await setUp(version, start);
    proxy.arm({ kind: "stall" });

    const reply = post("stalled");
    await vi.waitFor(() => expect(proxy.struck).toBe(1));
    await createClient(version, proxy.url).post("other");
    expect(await Promise.race([reply, "waiting"])).toBe("waiting");

    proxy.resetConnections();
    expect([(await reply).whole, applied]).toEqual([false, ["other"]]);
  });
});

it("delays requests side by side, not one after the other", async () => {
  const { post, applied } = await setUp(2, (url) => startFaultProxy(url, { delayMs: 200 }));

  const started = performance.now();
  const replies = ["a", "b", "c"].map((body) => post(body));
  await replies[0];

  expect(performance.now() - started).toBeGreaterThanOrEqual(200);
  expect(applied).toEqual(["a", "b", "c"]);
});

it("finds HTTP/2 answers however their frames are split", () => {
  const frame = (type: number, id: number) => Buffer.from([0, 0, 2, type, 0, 0, 0, 0, id, 1, 1]);
  const bytes = Buffer.concat([frame(4, 0), frame(1, 3), frame(0, 3), frame(1, 1), frame(1, 3)]);

  for (let cut = 0; cut < bytes.length; cut++) {
    const { answers } = messageStarts(Buffer.from("PRI *"));
    const starts = [...answers(bytes.subarray(0, cut)), ...answers(bytes.subarray(cut))];
    expect(starts.map(({ id }) => id)).toEqual([3, 1]);
  }
});

describe("the HTTP proxy", () => {
  it.each([1, 2] as const)("records HTTP/%i requests and answers the chosen ones itself", async (version) => {
    const { proxy, post, applied } = await setUp(version, startHttpProxy);
    const busy = { kind: "status", status: 429, headers: { "retry-after": "2" }, body: "busy" } as const;
    proxy.arm(busy, { times: 2, when: ({ path }) => path === "/points" });

    await post("a", "/other");
    expect(await post("b", "/points")).toMatchObject({
      body: "busy",
      headers: { ":status": 429, "retry-after": "2" },
    });
    await post("c", "/points");
    await post("d", "/points");

    expect(applied).toEqual(["a", "d"]);
    expect(proxy.requests.map(({ method, body }) => `${method} ${body}`)).toEqual([
      "POST a",
      "POST b",
      "POST c",
      "POST d",
    ]);
  });

  it("answers with a gRPC status", async () => {
    const { proxy, post } = await setUp(2, startHttpProxy);
    proxy.arm({ kind: "grpc_status", code: 14, message: "not now" });

    expect((await post("a")).headers).toMatchObject({ "grpc-status": "14", "grpc-message": "not%20now" });
  });

  it.each([0, 1])("sends GOAWAY after %i requests", async (skip) => {
    const { proxy, post, session, applied } = await setUp(2, startHttpProxy);
    proxy.arm({ kind: "goaway" }, { skip });
    const goaway = new Promise((resolve) => session?.once("goaway", resolve));

    if (skip) await post("a");
    expect((await post("b")).whole).toBe(false);
    expect(await goaway).toBe(http2.constants.NGHTTP2_NO_ERROR);
    expect(applied).not.toContain("b");
  });

  it("outlives GOAWAYs among streams that arrive together", async () => {
    const { proxy } = await setUp(2, startHttpProxy);

    for (let round = 0; round < 100; round++) {
      const { post, close } = createClient(2, proxy.url);
      await post("first");
      proxy.arm({ kind: "goaway" }, { skip: round % 3 });

      const replies = await Promise.all(["a", "b", "c", "d", "e"].map((body) => post(body.repeat(500))));
      expect(replies[round % 3].whole).toBe(false);
      close();
    }
    expect(proxy.struck).toBe(100);
  });
});
