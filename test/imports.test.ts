import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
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

const CORE_IO = /^(spill[\\/]|open-socket|proxy-)/;

const PACKAGES = fileURLToPath(new URL("../packages", import.meta.url));
const layerOf = (name) => LAYERS.findIndex((layer) => layer.includes(name));

function importsOf(name) {
  const files = readdirSync(join(PACKAGES, name, "src"), { recursive: true }).filter((file) =>
    file.endsWith(".ts"),
  );
  return files.flatMap((file) => {
    const { importedFiles } = ts.preProcessFile(readFileSync(join(PACKAGES, name, "src", file), "utf8"));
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

it("keeps I/O out of core, but for its temporary files and the sockets that connectors share", () => {
  const withIo = importsOf("core").filter(
    ({ file, target }) =>
      /^node:(fs|net|tls|https?|http2|child_process)\b/.test(target) && !CORE_IO.test(file),
  );
  expect(withIo).toEqual([]);
});
