import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it } from "vitest";

/** A package may import only those of lower layers, so no connector imports another. */
const LAYERS = [
  ["core"],
  ["transport-grpc", "transport-http"],
  [
    "writer-grpc",
    "reader-grpc",
    "writer-http",
    "reader-http",
    "clickhouse",
    "files",
    "pgvector",
    "pipeline",
    "testkit",
  ],
  ["locator"],
  ["spark"],
  ["cli"],
];

const CORE_IO = /^(spill[\\/]|open-socket|proxy-|list-finder[\\/]list-threads)/;

const PACKAGES = fileURLToPath(new URL("../packages", import.meta.url));
const layerOf = (name) => LAYERS.findIndex((layer) => layer.includes(name));

function sourcesOf(name) {
  return readdirSync(join(PACKAGES, name, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => ({ file, text: readFileSync(join(PACKAGES, name, "src", file), "utf8") }));
}

function importsOf(name) {
  return sourcesOf(name).flatMap(({ file, text }) => {
    const { importedFiles } = ts.preProcessFile(text);
    return importedFiles.map(({ fileName: target }) => ({ file, target }));
  });
}

it.each(readdirSync(PACKAGES))("%s imports only from the layers below it", (name) => {
  const wrong = importsOf(name).filter(({ file, target }) => {
    if (target.startsWith("."))
      return posix.join(name, "src", posix.dirname(file), target).split("/")[0] !== name;

    const other = target === "vecferry" ? "cli" : /^@vecferry\/([\w-]+)/.exec(target)?.[1];
    return other !== undefined && (other === "testkit" || layerOf(other) >= layerOf(name));
  });

  expect(layerOf(name), "give the package a layer").toBeGreaterThanOrEqual(0);
  expect(wrong).toEqual([]);
});

it.each(["cli", "spark"])("%s names no connector, but in the texts that people read", (name) => {
  const neutral = /^@vecferry\/(core|core\/connector|locator|pipeline|spark)$/;
  expect(
    importsOf(name).filter(({ target }) => target.startsWith("@vecferry/") && !neutral.test(target)),
  ).toEqual([]);

  const naming = sourcesOf(name).filter(({ file, text }) => {
    const code = text.replace(/\/\*.*?\*\/|^\s*\/\/[^\n]*/gms, "");
    return !/(texts|notices)\.ts$/.test(file) && /qdrant|clickhouse|postgres|pgvector|"files"/i.test(code);
  });
  expect(naming.map(({ file }) => file)).toEqual([]);
});

it("writes pgvector against the entry for authors alone", () => {
  const ours = importsOf("pgvector").filter(({ target }) => target.startsWith("@vecferry/"));
  expect(ours.filter(({ target }) => target !== "@vecferry/core/connector")).toEqual([]);
});

it("keeps each connector's entry free of the code that only its jobs need", () => {
  const staticImports = (path) =>
    [...readFileSync(path, "utf8").matchAll(/^import (?!type )[^;]* from "([^"]+)"/gm)].flatMap(
      ([, target]) => (target.startsWith(".") ? staticImports(join(dirname(path), target)) : [target]),
    );

  const entries = readdirSync(PACKAGES).map((name) => join(PACKAGES, name, "src/connector.ts"));
  const imported = entries.filter((path) => existsSync(path)).flatMap(staticImports);
  expect(imported).toContain("@vecferry/core/connector");
  expect(
    imported.filter((target) => !/^(node:|@vecferry\/core(\/(qdrant-)?connector)?$)/.test(target)),
  ).toEqual([]);
});

it("keeps I/O out of core, but for its temporary files, its worker threads and the sockets that connectors share", () => {
  const withIo = importsOf("core").filter(
    ({ file, target }) =>
      /^node:(fs|net|tls|https?|http2|child_process)\b/.test(target) && !CORE_IO.test(file),
  );
  expect(withIo).toEqual([]);
});
