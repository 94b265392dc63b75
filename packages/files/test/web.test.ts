import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { createCertificates } from "@vecferry/testkit";
import { expect, it, onTestFinished } from "vitest";
import { fileSink, fileSource, writeFile } from "../src/index.ts";
import { rowsOf, scratch } from "./scratch.ts";

const { caCert: ca_cert, cert, key } = await createCertificates();
const ROWS = Array.from({ length: 3000 }, (_, id) => ({ id, title: `film ${id}` }));

async function bytesOf(name: string) {
  const path = scratch(name);
  await writeFile(path, ROWS);
  return readFileSync(path);
}

/** Starts a web server on the loopback interface, and records its requests. */
async function serve(handle) {
  const requests = [];
  const server = createServer({ cert, key }, (request, response) => {
    requests.push(request);
    handle(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `https://127.0.0.1:${server.address().port}`, requests };
}

/** Sends the head of an answer to a range request, and returns the body that belongs to it. */
function startRange({ headers }, response, bytes: Buffer, etag = '"1"') {
  const [start, end] = /(\d+)-(\d+)/.exec(headers.range).slice(1).map(Number);
  const body = bytes.subarray(start, end + 1);
  response.writeHead(206, {
    etag,
    "content-length": body.length,
    "content-range": `bytes ${start}-${end}/${bytes.length}`,
  });
  return body;
}

it.each(["a.parquet", "a.jsonl.gz", "a.csv"])(
  "reads %s from servers with and without ranges",
  async (name) => {
    const bytes = await bytesOf(name);
    const ranged = await serve((request, response) => response.end(startRange(request, response, bytes)));
    const plain = await serve((_, response) => response.end(bytes));

    for (const { url } of [ranged, plain])
      expect(await rowsOf(`${url}/${name}?sig=1`, { ca_cert })).toEqual(ROWS);
  },
);

it("sends the user's headers along a redirect only while it stays on the same server", async () => {
  const bytes = await bytesOf("a.parquet");
  const other = await serve((request, response) => response.end(startRange(request, response, bytes)));
  const first = await serve(({ url }, response) =>
    response.writeHead(302, { location: url === "/moved" ? `${other.url}/blob` : "/moved" }).end(),
  );

  const headers = { authorization: "Bearer secret", "x-token": "secret" };
  expect(await rowsOf(`${first.url}/a.parquet`, { ca_cert, headers })).toEqual(ROWS);
  expect(first.requests.find(({ url }) => url === "/moved").headers).toMatchObject(headers);
  expect(JSON.stringify(other.requests.map((request) => request.headers))).not.toContain("secret");
});

it("refuses a redirect that leaves TLS, and one that never ends", async () => {
  const { url } = await serve((request, response) =>
    response
      .writeHead(302, { location: request.url === "/a.csv" ? url.replace("https", "http") : request.url })
      .end(),
  );
  await expect(rowsOf(`${url}/a.csv`, { ca_cert })).rejects.toThrow("not encrypted");
  await expect(rowsOf(`${url}/b.csv`, { ca_cert })).rejects.toThrow("more than 10 times");
});

it("goes on after every break, as long as each brings some bytes", async () => {
  const bytes = await bytesOf("a.jsonl");
  const { url, requests } = await serve((request, response) => {
    const body = startRange(request, response, bytes);
    if (body.length <= 20_000) response.end(body);
    else response.write(body.subarray(0, 20_000), () => setTimeout(() => response.destroy(), 10));
  });

  expect(await rowsOf(`${url}/a.jsonl`, { ca_cert, max_retries: 3, backoff_factor: 0 })).toEqual(ROWS);
  expect(requests.map(({ headers }) => headers.range)).toContain(`bytes=20000-${bytes.length - 1}`);
});

it("fails when the file changes between two requests", async () => {
  const bytes = await bytesOf("a.parquet");
  const { url, requests } = await serve((request, response) =>
    response.end(startRange(request, response, bytes, requests.length > 2 ? '"2"' : '"1"')),
  );
  await expect(rowsOf(`${url}/a.parquet`, { ca_cert })).rejects.toMatchObject({ code: "mismatch" });
});

it("fails when a server without ranges cuts its answer short", async () => {
  const { url } = await serve((_, response) =>
    response.write('{"id":1}\n', () => setTimeout(() => response.destroy(), 10)),
  );
  await expect(rowsOf(`${url}/a.jsonl`, { ca_cert, backoff_factor: 0 })).rejects.toMatchObject({
    code: "unavailable",
  });
});

it("does not take a login page for data", async () => {
  const { url } = await serve((_, response) =>
    response.setHeader("content-type", "text/html").end("<p>a,b</p>"),
  );
  await expect(rowsOf(`${url}/a.csv`, { ca_cert })).rejects.toThrow("it is a web page");
});

it("keeps a password, a signed query and a token out of names, splits and errors", async () => {
  const bytes = await bytesOf("a.parquet");
  const { url, requests } = await serve((request, response) =>
    request.url.startsWith("/a.")
      ? response.end(startRange(request, response, bytes))
      : response.writeHead(403).end(),
  );
  const open = (name: string) =>
    fileSource({
      path: `${url.replace("//", "//ann:secret@")}/${name}?sig=secret`,
      ca_cert,
      headers: { "x-token": "secret" },
    });

  const source = open("a.parquet");
  const error = await open("b.parquet")
    .plan()
    .catch((error) => error);
  expect(error.code).toBe("permission_denied");
  expect(JSON.stringify([source.name, (await source.plan()).splits, error.message])).not.toContain("secret");
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa("ann:secret")}`);
});

it("refuses a web address as a target, and keys inside an s3:// URL", () => {
  expect(() => fileSink({ path: "https://127.0.0.1/a.csv" })).toThrow("can only be read");
  expect(() => fileSink({ path: "s3://id:secret@bucket/a.csv" })).toThrow(/^An s3:\/\/ URL is written/);
});
