import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect } from "node:net";
import { join } from "node:path";
import { createServer } from "node:tls";
import { QdrantClient } from "@qdrant/js-client-rest";
import {
  createCertificates,
  createTempFolder,
  type HttpFault,
  startClickHouse,
  startHttpProxy,
  startQdrant,
} from "@vecferry/testkit";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { startCommand } from "./command.ts";

const SECRET = "hunter2+/secret";
const BASIC = Buffer.from(`writer:${SECRET}`).toString("base64");
const LEAK = new RegExp(`hunter2|${BASIC.slice(8, 20)}`);

/** Clears the screen, sets the title, and turns the line around. */
const ESCAPES = "\x1b[2J\x1b]0;owned\x07\x9b31m\u202e";
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it finds
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]/;

const [qdrant, clickhouse, certificates] = await Promise.all([
  startQdrant({ apiKey: SECRET }),
  startClickHouse({ password: SECRET }),
  createCertificates(),
]);
afterAll(() => Promise.all([qdrant.stop(), clickhouse.stop()]));

const official = new QdrantClient({ url: qdrant.httpUrl, apiKey: SECRET, checkCompatibility: false });
const QDRANT = {
  login: ["api_key=env:SECRET"],
  path: (name: string) => encodeURIComponent(name),
  oddName: "é %2F#+.'`;&=--",
  names: async () => (await official.getCollections()).collections.map(({ name }) => name),
};

const SERVERS = [
  { scheme: "qdrant+grpc", url: qdrant.grpcUrl, ...QDRANT },
  { scheme: "qdrant+http", url: qdrant.httpUrl, ...QDRANT },
  {
    scheme: "clickhouse+http",
    url: clickhouse.url,
    login: ["user=writer", "password=env:SECRET"],
    path: (name: string) => `own/${encodeURIComponent(name)}`,
    oddName: "a`; DROP TABLE b; -- '\\ {c:String} ?.\n",
    names: async () =>
      JSON.parse(await clickhouse.sql("SHOW TABLES FROM own FORMAT JSONCompact")).data.flat(),
  },
];

/** A folder with `rows.jsonl`, and the command in it. */
function workspace(lines: readonly unknown[] = [{ id: 1, vector: [1, 0.5] }]) {
  const { path: cwd, remove } = createTempFolder("secrets");
  onTestFinished(remove);
  writeFileSync(join(cwd, "rows.jsonl"), lines.map((line) => `${JSON.stringify(line)}\n`).join(""));

  return {
    cwd,
    async run(args: readonly string[], env = {}) {
      const { code, stdout, stderr } = await startCommand(args, { cwd, env: { SECRET, ...env } }).outcome;
      return { code, stdout, text: stdout + stderr };
    },
  };
}

async function proxyFor(url: string) {
  const proxy = await startHttpProxy(url);
  onTestFinished(proxy.close);
  return proxy;
}

/** Puts TLS, with a certificate from a private CA, before a server. */
async function tlsBefore(url: string, protocol: string): Promise<string> {
  const { hostname: host, port } = new URL(url);
  const front = createServer({ ...certificates, ALPNProtocols: [protocol] }, (client) => {
    const server = connect({ host, port: Number(port) }).on("error", () => client.destroy());
    client.on("error", () => {}).on("close", () => server.destroy());
    client.pipe(server).pipe(client);
  });

  await once(front.listen(0, host), "listening");
  onTestFinished(() => void front.close());
  return `https://${host}:${(front.address() as AddressInfo).port}`;
}

describe.each(SERVERS)("over $scheme", ({ scheme, url, login, path, oddName, names }) => {
  const as = (side: string) => login.flatMap((pair) => [side, pair]);
  const locator = (name: string, server = url) =>
    `${scheme}${server.startsWith("https") ? "s" : ""}://${new URL(server).host}/${path(`${scheme} ${name}`)}`;

  it("the secret is in no output, checkpoint, rejects file or export", async () => {
    const { cwd, run } = workspace([{ id: 1, vector: [1, 0.5] }, "no row"]);
    const load = ["copy", "rows.jsonl", locator("kept"), ...as("--to"), "--rejects", "rejects", "--debug"];
    const unload = ["copy", locator("kept"), "export.arrow", ...as("--from"), "--json", "--debug"];

    const runs = [
      await run([...load, "--checkpoint", "load", "--json"]),
      await run([...unload, "--dry-run"]),
      await run([...unload, "--checkpoint", "unload"]),
      await run(load, { SECRET: "hunter2-wrong" }),
    ];
    expect(runs.map(({ code }) => code)).toEqual([3, 0, 0, 1]);

    const files = readdirSync(cwd).sort();
    expect(files).toEqual(["export.arrow", "load", "rejects", "rows.jsonl", "unload"]);
    for (const { text } of runs) expect(text).not.toMatch(LEAK);
    for (const name of files) expect(readFileSync(join(cwd, name), "latin1")).not.toMatch(LEAK);
  });

  it("a refusal that repeats the secret among escape sequences shows neither", async () => {
    const proxy = await proxyFor(url);
    const message = `refused ${SECRET} ${ESCAPES} ${scheme.startsWith("clickhouse") ? BASIC : ""}`;
    const refusal: HttpFault = scheme.endsWith("grpc")
      ? { kind: "grpc_status", code: 3, message }
      : { kind: "status", status: 400, body: message };
    proxy.arm(refusal, { times: Infinity });

    const { text } = await workspace().run([
      "show",
      locator("any", proxy.url),
      ...as("--from"),
      "--json",
      "--debug",
    ]);
    expect(text).toContain("refused *** \\u001b[2J");
    expect(text).not.toMatch(LEAK);
    expect(text).not.toMatch(CONTROL);
  });

  it("a redirect is not followed", async () => {
    const [proxy, elsewhere] = [await proxyFor(url), await proxyFor(url)];
    proxy.arm({ kind: "status", status: 307, headers: { location: elsewhere.url } }, { times: Infinity });

    const outcome = await workspace().run(["copy", "rows.jsonl", locator("any", proxy.url), ...as("--to")]);
    expect(outcome).toMatchObject({ code: 1, text: expect.stringMatching(/redirect/i) });
    expect(elsewhere.connections).toBe(0);
  });

  it("a certificate is trusted only with its CA", async () => {
    const secured = await tlsBefore(url, scheme.endsWith("grpc") ? "h2" : "http/1.1");
    const { run } = workspace();
    const load = ["copy", "rows.jsonl", locator("secured", secured), ...as("--to")];

    expect(await run(load)).toMatchObject({ code: 1, text: expect.stringContaining("not trusted") });
    expect(await run([...load, "--to", "ca_cert=env:CA"], { CA: certificates.caCert })).toMatchObject({
      code: 0,
    });
  });

  it("odd names stay names", async () => {
    const columns = ['a`"; DROP TABLE b; --', "{p:String}", "back\\", "a.b", "?", " ", "__proto__", ESCAPES];
    const payload = Object.fromEntries(columns.map((name, index) => [name, index]));
    const { run } = workspace([{ id: 1, vector: [1, 0.5], ...payload }]);

    expect(await run(["copy", "rows.jsonl", locator(oddName), ...as("--to")])).toMatchObject({ code: 0 });
    expect(await names()).toContain(`${scheme} ${oddName}`);

    const row = JSON.parse((await run(["show", locator(oddName), ...as("--from"), "--json"])).stdout);
    expect(Object.entries(row.payload ?? row)).toEqual(expect.arrayContaining(Object.entries(payload)));
  });
});

it.each([
  ["pasted with a space", ["show", " clickhouse+http://writer:hunter2@127.0.0.1/"]],
  ["pasted with its quotes", ["show", '"clickhouse+http://writer:hunter2@127.0.0.1/"']],
  ["given without its option's name", ["show", "rows.jsonl", "--from", "hunter2hunter2hunter2A=="]],
])("a secret that is %s is not repeated", async (_, args) => {
  const { code, text } = await workspace().run(args);
  expect(text).not.toMatch(LEAK);
  expect(code).toBe(2);
});

describe("on a terminal, escape sequences in rows and names are shown, not sent", () => {
  const TERMINAL = { NODE_OPTIONS: "--import=data:text/javascript,process.stdout.isTTY=true" };
  const row = { id: 1, [ESCAPES]: ESCAPES };

  it.each([
    [["show", "rows.jsonl"]],
    [["schema", "rows.jsonl"]],
    [["copy", "rows.jsonl", "-"]],
    [["copy", "rows.jsonl", "-", "--to", "format=csv"]],
    [["copy", "rows.jsonl", "out.csv", "--dry-run"]],
    [["verify", "rows.jsonl", "other.jsonl"]],
    [["show", `${ESCAPES}.jsonl`]],
  ])("%j", async (args) => {
    const { cwd, run } = workspace([row]);
    writeFileSync(join(cwd, "other.jsonl"), JSON.stringify({ ...row, [ESCAPES]: "other" }));

    const { text } = await run(args, TERMINAL);
    expect(text).toContain("\\u001b[2J");
    expect(text).not.toMatch(CONTROL);
  });
});
