import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { option, parseOptions } from "@vecferry/core/connector";
import { createTempFolder, memorySource } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import {
  identityOptions,
  isSamePlace,
  listConnectors,
  loadPlugins,
  loadTransform,
  openSink,
  openSource,
  parseLocator,
  placeKind,
  portableLocator,
  registerConnector,
} from "../src/index.ts";

function project(files: Record<string, string>): string {
  const { path, remove } = createTempFolder();
  onTestFinished(remove);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), text);
  }
  return path;
}

const connectorText = (name: string, scheme = name) =>
  `{ name: "${name}", schemes: ["${scheme}"], parseUrl: () => ({ found: true }), source: {} }`;

describe("a registered connector", () => {
  const schema = z.object({ table: option.name(), page: option.integer(1), token: option.text().optional() });
  const made = [];
  registerConnector({
    name: "mystore",
    schemes: ["mystore"],
    parseUrl: (url) => ({ table: url.split("/").at(-1) }),
    secretOptions: ["token"],
    source: async () => ({
      schema,
      defaults: { page: 10 },
      urlOptions: ["table"],
      create: (options) => made.push(parseOptions(schema, options)) && memorySource([]),
    }),
  });

  it("gets the URL's parts, its defaults and the user's options, which win in any case of letters", async () => {
    await openSource("mystore://host/films");
    await openSource(" 'MYSTORE://host/films' ", { PAGE: "5" });
    expect(made).toEqual([
      { table: "films", page: 10 },
      { table: "films", page: 5 },
    ]);
  });

  it("is refused where it lacks a side, or an option would lead elsewhere", async () => {
    await expect(openSink("mystore://host/films")).rejects.toThrow("cannot write; it can only read");
    await expect(openSource("mystore://host/films", { table: "x" })).rejects.toThrow(
      "set by the path or URL",
    );
  });

  it("keeps its secrets out of a job's identity, and is known as the same place", () => {
    expect(identityOptions("mystore://host/films", { Token: "hunter2", page: "5" })).toEqual(["page=5"]);
    expect(isSamePlace("mystore://host/films", "mystore://host/films")).toBe(true);
    expect(isSamePlace("mystore://host/films", "mystore://host/other")).toBe(false);
  });
});

describe("loadPlugins", () => {
  it("finds files, CommonJS modules, folders and ESM-only packages, and loads each only once", async () => {
    const manifest = (name: string) => JSON.stringify({ name, exports: { import: "./main.mjs" } });
    const folder = project({
      "a file.mjs": `export const connector = ${connectorText("plain")};`,
      "old.cjs": `module.exports = Object.fromEntries([["connector", ${connectorText("old")}]]);`,
      "checkout/package.json": manifest("checkout"),
      "checkout/main.mjs": `export default ${connectorText("checkout")};`,
      "node_modules/@acme/store/package.json": manifest("@acme/store"),
      "node_modules/@acme/store/main.mjs": `export const connector = ${connectorText("acme")};`,
    });

    const paths = await loadPlugins(["a file.mjs", "./old.cjs", "./checkout", "@acme/store"], folder);
    expect(await loadPlugins(paths)).toEqual(paths);

    for (const name of ["plain", "old", "checkout", "acme"]) {
      expect(parseLocator(`${name}://x`)).toEqual({ connector: name, found: true });
      expect(listConnectors().filter((each) => each.name === name)).toHaveLength(1);
    }
  });

  it.each([
    ["export const other = 1;", 'exports no object named "connector"'],
    [`export const connector = ${connectorText("loud", "Loud://")};`, "in lower case and without ://"],
    [`export const connector = ${connectorText("thief", "s3")};`, "already belongs to the connector files"],
    ['throw new Error("broken");', "cannot be loaded: broken"],
  ])("refuses %s", async (text, message) => {
    await expect(loadPlugins(["bad.mjs"], project({ "bad.mjs": text }))).rejects.toMatchObject({
      code: "invalid_option",
      message: expect.stringContaining(message),
    });
  });
});

it("loadTransform takes the default export of either kind of module, and refuses a module without one", async () => {
  const folder = project({
    "a.cjs": "module.exports = (rows) => rows.slice(1);",
    "b.mjs": "export const f = 1;",
  });

  expect(await (await loadTransform("a.cjs", folder)).transform([{ n: 1 }, { n: 2 }], {})).toEqual([
    { n: 2 },
  ]);
  await expect(loadTransform("b.mjs", folder)).rejects.toThrow("no function as its default export");
});

describe("places", () => {
  it.each([
    ["s3://bucket/a b/", "folder"],
    ["s3://bucket", "folder"],
    ["s3://bucket/parts/*.csv", "file"],
    ["https://example.com/films.parquet?signature=a/", "file"],
  ])("leaves %s to the files connector as it is", (url, kind) => {
    expect(parseLocator(url)).toEqual({ connector: "files", path: url });
    expect([portableLocator(url), placeKind(url)]).toEqual([url, kind]);
  });

  it("makes a local path absolute, and keeps the slash of a folder", () => {
    expect(portableLocator("out/", "/data")).toBe(`${resolve("/data/out")}/`);
    expect(portableLocator("file:///data/a%20b.csv")).toBe("/data/a b.csv");
  });

  it.each([
    ["file://data/out.parquet", "three slashes"],
    ["https://example.com:6333/collections/docs?api-key=hunter2", "qdrant+http://"],
  ])("refuses %s", (url, message) => {
    expect(() => parseLocator(url)).toThrow(message);
    expect(() => parseLocator(url)).not.toThrow("hunter2");
  });

  it("knows one collection under both transports, and one host under its usual names", () => {
    expect(isSamePlace("qdrant+grpc://127.0.0.1/docs", "qdrant+http://LOCALHOST:6333/docs/")).toBe(true);
    expect(isSamePlace("clickhouse+http://me:a@[::1]/db/t", "clickhouse+http://localhost/db/t")).toBe(true);
    expect(isSamePlace("qdrant+grpc://a/docs", "qdrant+grpc://b/docs")).toBe(false);
  });

  it("gives the identity that checkpoints of version 1 hold", () => {
    const options = {
      Batch_Size: "5",
      headers: "{}",
      ca_cert: "x",
      timeout: "1",
      concurrency: "2",
      Z: "1",
      a: "",
    };
    const shared = { ...options, max_retries: "1", backoff_factor: "1" };

    expect(identityOptions("qdrant+grpc://host/docs", { ...shared, api_key: "k", retries: "1" })).toEqual([
      "a=",
      "z=1",
    ]);
    expect(identityOptions("clickhouse+http://host/db/t", { ...shared, user: "u", password: "p" })).toEqual([
      "a=",
      "batch_size=5",
      "z=1",
    ]);
  });
});
