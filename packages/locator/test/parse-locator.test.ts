import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempFolder } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { describeConnectors, openSink, openSource, parseLocator, resolveOptions } from "../src/index.ts";

describe("parseLocator", () => {
  it.each<[string, object]>([
    ["-", { connector: "files", path: "-" }],
    ["C:\\data\\50% off.csv", { connector: "files", path: "C:\\data\\50% off.csv" }],
    ["file:///data/a%20b.csv", { connector: "files", path: "/data/a b.csv" }],
    ["qdrant+grpc://host/docs", { connector: "qdrant+grpc", url: "http://host:6334", collection: "docs" }],
    [
      "QDRANT+GRPCS://host:443/a%20%23b/",
      { connector: "qdrant+grpc", url: "https://host:443", collection: "a #b" },
    ],
    ["qdrant+http://[::1]:6333", { connector: "qdrant+http", url: "http://[::1]:6333" }],
    [
      "qdrant+http://host/collections/docs",
      { connector: "qdrant+http", url: "http://host:6333", collection: "docs" },
    ],
    [
      "qdrant+https://host:1/gate/docs",
      { connector: "qdrant+http", url: "https://host:1/gate", collection: "docs" },
    ],
    [
      "clickhouse+https://me:p%40ss@host/my.db/a%2Fb",
      {
        connector: "clickhouse",
        url: "https://host:8443",
        database: "my.db",
        table: "a/b",
        user: "me",
        password: "p@ss",
      },
    ],
  ])("reads %s", (text, expected) => {
    expect(parseLocator(text)).toEqual(expected);
  });

  it.each([
    ["qdrant+grcp://me:hunter2@host/docs", 'Did you mean "qdrant+grpc"?'],
    ["http://me:hunter2@host:6333/docs", "qdrant+http://host:6333/collection"],
    ["qdrant+http://hunter2@host/docs", "api_key=env:NAME"],
    ["qdrant+http://host/docs?api_key=hunter2", "takes no query"],
    ["clickhouse+http://me:hunter2/x@host/db", "no valid host and port"],
    ["clickhouse+http://me:hunter2%@host/db/t", "%25"],
    ["clickhouse+http:/me:hunter2@host/db/t", "no valid host and port"],
    ["clickhouse+http://me:hunter2@host/a/b/c", "/database/table"],
  ])("refuses %s without repeating its secret", (text, message) => {
    expect(() => parseLocator(text)).toThrow(message);
    expect(() => parseLocator(text)).not.toThrow("hunter2");
  });
});

describe("resolveOptions", () => {
  it("follows env: and file: once", async () => {
    const folder = await createTempFolder();
    onTestFinished(() => folder.remove());
    onTestFinished(() => void vi.unstubAllEnvs());
    writeFileSync(join(folder.path, "key"), "from a file\r\n");
    vi.stubEnv("TEST_KEY", "env:looks like a reference");

    const once = resolveOptions({ a: "env:TEST_KEY", b: `file:${join(folder.path, "key")}`, c: 5 });
    expect({ ...resolveOptions({ ...once }) }).toMatchObject({
      a: "env:looks like a reference",
      b: "from a file",
      c: 5,
    });
  });

  it("names a variable that is not set, unless the shell has put a secret in its place", () => {
    expect(() => resolveOptions({ api_key: "env:NO_SUCH_KEY" })).toThrow("NO_SUCH_KEY");
    expect(() => resolveOptions({ api_key: "env:hunter2" })).toThrow(/^(?!.*hunter2).*not set/);
  });
});

describe("opening", () => {
  it("gives names without credentials", async () => {
    const locator = "clickhouse+http://me:hunter2@localhost:8123/db/films";
    const names = [(await openSource(locator)).name, (await openSink(locator)).name];

    expect(names).toEqual([expect.stringContaining("films"), expect.stringContaining("films")]);
    expect(names.join()).not.toContain("hunter2");
  });

  it("refuses a missing name, an unknown option, and an option that would lead elsewhere", async () => {
    await expect(openSource("qdrant+grpc://localhost")).rejects.toThrow("names no collection");
    await expect(openSink("clickhouse+http://localhost/db")).rejects.toThrow("names no table");
    await expect(openSink("qdrant+http://localhost/a", { batchsize: "1" })).rejects.toThrow('"batch_size"?');
    await expect(openSink("qdrant+grpc://localhost/a", { Qdrant_Url: "x" })).rejects.toThrow(
      "set by the path or URL",
    );
  });

  it("describes each connector's options with the defaults that apply here", async () => {
    const grpc = (await describeConnectors()).find(({ connector }) => connector === "qdrant+grpc");

    expect(grpc?.source.find(({ name }) => name === "with_vectors")?.default).toBe(true);
    expect(grpc?.sink.map(({ name }) => name)).not.toContain("collection_name");
  });
});
