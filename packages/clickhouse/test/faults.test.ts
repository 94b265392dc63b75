import { once } from "node:events";
import { type AddressInfo, connect } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { createServer as createTlsServer } from "node:tls";
import { inspect } from "node:util";
import {
  createCertificates,
  type HttpFault,
  type ProxiedRequest,
  reservePort,
  startHttpProxy,
} from "@vecferry/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { clickhouseCatalog, clickhouseSource } from "../src/index.ts";
import { PASSWORD, useServer } from "./server.ts";

const server = useServer();
const rows = Array.from({ length: 30 }, (_, id) => ({ id }));
const count = async (table: string) => Number(await server.sql(`SELECT count() FROM ${table}`));

const isInsert = ({ path }: ProxiedRequest) => path.includes("query=INSERT");
const says = (text: string) => (request: ProxiedRequest) => String(request.body).includes(text);

async function faulty(fault: HttpFault, when?: (request: ProxiedRequest) => boolean, times = 1) {
  const proxy = await startHttpProxy(server.control().url);
  onTestFinished(() => proxy.close());
  proxy.arm(fault, { when, times });
  return proxy;
}

describe("an insert", () => {
  it.each<HttpFault>([
    { kind: "lose_reply" },
    { kind: "reset" },
    { kind: "stall" },
    { kind: "status", status: 503 },
  ])("lands once after %o", async (fault) => {
    const [proxy, table] = [await faulty(fault, isInsert, 2), server.newName()];
    const timeout = fault.kind === "stall" ? 0.7 : 30;

    expect(
      await server.write(rows, { url: proxy.url, table, create_table: true, batch_size: 10, timeout }),
    ).toMatchObject({ written: 30 });
    expect([proxy.struck, await count(table)]).toEqual([2, 30]);
  });

  it("is not retried with an unknown outcome in a table that cannot deduplicate", async () => {
    const [proxy, table] = [
      await faulty({ kind: "lose_reply" }, isInsert),
      await server.table("(id Int8) ORDER BY id"),
    ];

    await expect(server.write(rows, { url: proxy.url, table })).rejects.toThrow("may have landed");
    expect(await count(table)).toBe(30);
  });

  it("is retried there when it was turned away", async () => {
    const [proxy, table] = [
      await faulty({ kind: "status", status: 429 }, isInsert),
      await server.table("(id Int8) ORDER BY id"),
    ];

    await server.write(rows, { url: proxy.url, table });
    expect([proxy.struck, await count(table)]).toEqual([1, 30]);
  });

  it.each([
    ["id % 2", "landed"],
    ["id", "may have landed"],
  ])("partitioned by %s is retried only while a small window still knows it", async (key, outcome) => {
    const proxy = await faulty({ kind: "lose_reply" }, isInsert);
    const table = await server.table(
      `(id Int8) PARTITION BY ${key} ORDER BY id SETTINGS non_replicated_deduplication_window = 10`,
    );

    const result = await server.write(rows, { url: proxy.url, table }).then(
      () => "landed",
      (error) => /may have landed/.exec(error.message)?.[0],
    );
    expect([result, await count(table)]).toEqual([outcome, 30]);
  });

  it("that the server refuses is not retried", async () => {
    const proxy = await faulty({ kind: "reset" }, () => false);
    const table = await server.table(
      "(id Int8, small UInt8 MATERIALIZED throwIf(id >= 5)) ORDER BY id SETTINGS non_replicated_deduplication_window = 100",
    );

    await expect(server.write(rows, { url: proxy.url, table })).rejects.toThrow(
      "FUNCTION_THROW_IF_VALUE_IS_NON_ZERO",
    );
    expect(proxy.requests.filter(isInsert)).toHaveLength(1);
  });

  it("lands once through a crash of the server", async () => {
    const table = server.newName();
    let restarted: Promise<void> | undefined;
    const on_progress = () => {
      restarted ??= server.control().restart();
    };

    await server.write(rows, { table, create_table: true, batch_size: 5, max_retries: 12, on_progress });
    await restarted;
    expect(await count(table)).toBe(30);
  });

  it("is doubted if the server restarted before it was repeated", async () => {
    let restarted: Promise<void> | undefined;
    const restartsAtInsert = (request: ProxiedRequest) => {
      if (isInsert(request)) restarted ??= delay(1200).then(() => server.control().restart());
      return isInsert(request);
    };
    const { url } = await faulty({ kind: "stall" }, restartsAtInsert);

    const options = { url, table: server.newName(), create_table: true, timeout: 3, max_retries: 12 };
    const warnings: string[] = [];
    await server.write(rows, { ...options, on_warning: (warning) => void warnings.push(warning) });
    await restarted;
    expect(warnings).toEqual([
      expect.stringMatching(/restarted during an insert.*Check the table with verify/),
    ]);
  });
});

it("an overwrite whose EXCHANGE loses its answer is not undone", async () => {
  const [proxy, table] = [
    await faulty({ kind: "lose_reply" }, says("EXCHANGE")),
    await server.table("ORDER BY id AS SELECT 99 AS id"),
  ];

  await server.write(rows, { url: proxy.url, table, mode: "overwrite" });
  expect([proxy.struck, await count(table)]).toEqual([1, 30]);
});

describe("a read that is cut", () => {
  const query = "SELECT number AS id FROM numbers(50000)";
  const cut = (afterBytes: number) => faulty({ kind: "cut", afterBytes }, says("SELECT `id`"));

  it("before its first rows starts again", async () => {
    const proxy = await cut(2000);

    expect(await server.read({ url: proxy.url, query, user: "writer" })).toHaveLength(50_000);
    expect(proxy.struck).toBe(1);
  });

  it("later fails, unless it is ordered and can go on", async () => {
    await expect(server.read({ url: (await cut(200_000)).url, query, user: "writer" })).rejects.toThrow(
      "set ordered=true",
    );

    const proxy = await cut(200_000);
    const read = await server.read({ url: proxy.url, query, user: "writer", ordered: true });
    expect(read.map(({ id }) => id)).toEqual([...Array(50_000).keys()]);
    expect(proxy.struck).toBe(1);
  });

  it("by silence times out", async () => {
    const proxy = await faulty({ kind: "stall", afterBytes: 200_000 }, says("SELECT `id`"));

    await expect(server.read({ url: proxy.url, query, user: "writer", timeout: 0.7 })).rejects.toMatchObject({
      code: "timeout",
    });
  });
});

describe("connecting", () => {
  const failure = (options: object) =>
    clickhouseCatalog({ ...server.login(), ...options })
      .listDatabases()
      .catch((error) => error);

  it("with a wrong password, or to no server, fails at once", async () => {
    const { port, release } = await reservePort();
    onTestFinished(release);

    expect(await failure({ password: "not this one" })).toMatchObject({
      code: "unauthenticated",
      transient: false,
    });
    expect(await failure({ url: `http://127.0.0.1:${port}` })).toMatchObject({
      code: "unreachable",
      transient: false,
    });
    await expect(
      server.write(rows, { table: "t", user: "reader", create_table: true }),
    ).rejects.toMatchObject({ code: "permission_denied" });
  });

  it("takes no other service's 200 for success", async () => {
    const proxy = await faulty({ kind: "status", status: 200 }, isInsert);

    await expect(
      server.write(rows, { url: proxy.url, table: server.newName(), create_table: true }),
    ).rejects.toThrow("is not ClickHouse");
  });

  it("follows no redirect", async () => {
    const elsewhere = await faulty({ kind: "reset" });
    const proxy = await faulty({ kind: "status", status: 307, headers: { location: elsewhere.url } });

    expect((await failure({ url: proxy.url })).message).toContain("Redirects are not followed");
    expect(elsewhere.connections).toBe(0);
  });

  it("shows no secret, even one that a gateway repeats or a query holds", async () => {
    const basic = Buffer.from(`writer:${PASSWORD}`).toString("base64");
    const proxy = await faulty({ kind: "status", status: 400, body: `bad ${basic} ${PASSWORD} tok-123` });
    const error = await failure({ url: proxy.url, headers: { "x-token": "tok-123" } });
    expect(error.message).toContain("bad *** *** ***");
    expect(inspect(error, { depth: 9 })).not.toContain(PASSWORD);

    const source = clickhouseSource({ ...server.login(), query: "SELECT length('s3-secret') AS n" });
    expect(JSON.stringify([source.name, await source.plan({ resumable: true })])).not.toContain("s3-secret");
  });

  it("verifies the certificate", async () => {
    const { caCert, cert, key } = await createCertificates();
    const { hostname, port } = new URL(server.control().url);
    const front = createTlsServer({ cert, key }, (socket) => {
      const back = connect(Number(port), hostname).on("error", () => socket.destroy());
      socket
        .on("error", () => back.destroy())
        .pipe(back)
        .pipe(socket);
    });
    await once(front.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void front.close());
    const url = `https://127.0.0.1:${(front.address() as AddressInfo).port}`;

    expect((await failure({ url })).message).toContain("certificate is not trusted");
    expect(await failure({ url, ca_cert: caCert })).toContain("system");
  });
});
