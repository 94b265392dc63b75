// `npm run test:install`: what a newcomer gets from a fresh clone, outside the checkout.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { delimiter, join } from "node:path";
import {
  type ClickHouseServer,
  createTempFolder,
  type QdrantServer,
  startClickHouse,
  startQdrant,
} from "@vecferry/testkit";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readPage, root } from "../docs/pages.ts";
import { examples, runExamples } from "../docs/run-examples.ts";
import { newcomer, run } from "./shell.ts";

const VERSION = "9.8.7";
const NODE_VERSIONS = ["20.18.1", "22", "24", "26"];
const BUN = `@oven/bun-${process.platform}-${process.arch.replace("arm64", "aarch64")}`;
const LIBRARIES = readdirSync(join(root, "packages")).filter((name) => name !== "cli");

const temp = createTempFolder("install");
const clone = join(temp.path, "vecferry");
const tarball = (name: string) =>
  join(clone, "release", `vecferry${name === "cli" ? "" : `-${name}`}-${VERSION}.tgz`);
const tool = (name: string) => join(root, "node_modules", ".bin", name);

let qdrant: QdrantServer;
let clickhouse: ClickHouseServer;

/** A repository of the working tree as it is now, so that changes are tested before they are committed. */
async function cloneWorkingTree(): Promise<void> {
  const listed = await run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(clone, file));
  }

  await run(clone, "git", "init");
  await run(clone, "git", "add", "--all");
  await run(
    clone,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "-m",
    "Test",
  );
}

async function project(name: string, ...installed: string[]): Promise<string> {
  const folder = join(temp.path, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  await run(folder, "npm", "install", "--ignore-scripts", ...installed);
  return folder;
}

/** The size of a project's installed files. */
async function megabytesOf(folder: string): Promise<number> {
  const entries = await readdir(join(folder, "node_modules"), { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.reduce((sum, { parentPath, name }) => sum + statSync(join(parentPath, name)).size, 0) / 1e6;
}

beforeAll(async () => {
  await cloneWorkingTree();
  await run(clone, "npm", "install");
  await run(clone, "npm", "run", "release", "--", VERSION, "--skip-checks", "--platform", "linux-x64");
  [qdrant, clickhouse] = await Promise.all([startQdrant(), startClickHouse()]);
});

afterAll(async () => {
  await Promise.all([qdrant?.stop(), clickhouse?.stop()]);
  temp.remove();
});

it("a release holds every package, the wheel and the jars at one version, and changes only manifests", async () => {
  const checked = await run(join(clone, "release"), "sha256sum", "--check", "SHA256SUMS");
  expect(checked.match(/: OK$/gm)).toHaveLength(LIBRARIES.length + 4);
  expect(checked).toContain(`vecferry_spark-${VERSION}-`);
  expect(checked).toContain(`vecferry-spark-${VERSION}.jar`);
  expect(checked).toContain(`vecferry-node-linux-x64-${VERSION}.jar`);

  const changes = (await run(clone, "git", "status", "--porcelain")).trimEnd().split("\n");
  expect(changes.filter((line) => !line.endsWith("package.json"))).toEqual([]);
});

describe.concurrent("the tarball", () => {
  it.each([...LIBRARIES, "cli"])(
    "of %s has a licence and a README, and passes the package linters",
    async (name) => {
      const files = (await run(root, "tar", "-tzf", tarball(name))).split("\n");
      expect(files).toEqual(expect.arrayContaining(["package/LICENSE", "package/README.md"]));

      await run(root, tool("publint"), "run", tarball(name), "--strict");
      if (name !== "cli") await run(root, tool("attw"), tarball(name), "--no-definitely-typed");
    },
  );
});

describe("docs/install.md", () => {
  const { path, blocks } = readPage("docs/install.md");

  it.each([...new Set(blocks.map(({ section }) => section))])("%s", async (section) => {
    const own = blocks.filter((block) => block.section === section);
    await runExamples(
      path,
      own,
      join(temp.path, `line-${own[0]?.line}`),
      { ...newcomer, VECFERRY: clone },
      AbortSignal.timeout(800_000),
    );
  });
});

it("the README installs the command", async () => {
  const blocks = readPage("README.md").blocks.filter(({ section }) => section === "Install the command");
  const prefix = join(temp.path, "global");
  const PATH = join(prefix, "bin") + delimiter + newcomer.PATH;

  const env = { ...newcomer, npm_config_prefix: prefix, PATH };
  await runExamples("README.md", blocks, clone, env, AbortSignal.timeout(800_000));
  expect(await run(temp.path, join(prefix, "bin", "vecferry"), "--version")).toContain(VERSION);
});

// The command holds a core and an Arrow of its own, so the plug-in's errors, values and batches come from other copies.
it("the guide's connector works in the installed command, and passes the installed conformance suite", async () => {
  const folder = await project("plugin", ...["cli", "core", "testkit"].map(tarball), "apache-arrow", "zod");
  await run(folder, "npm", "pkg", "set", "type=module");
  expect(await megabytesOf(folder), "testkit brings no server").toBeLessThan(200);

  const page = readPage("docs/write-a-connector.md");
  const PATH = join(folder, "node_modules", ".bin") + delimiter + newcomer.PATH;
  await runExamples(page.path, examples(page), folder, { ...newcomer, PATH }, AbortSignal.timeout(800_000));
});

it("writer-grpc installs less than 25 MB, with source maps and the licence of the code that it bundles", async () => {
  const folder = await project("writer", ...["core", "transport-grpc", "writer-grpc"].map(tarball));
  const built = (name: string, file: string) => join(folder, "node_modules/@vecferry", name, "dist", file);

  expect(await megabytesOf(folder)).toBeLessThan(25);
  expect(existsSync(built("writer-grpc", "index.js.map"))).toBe(true);
  expect(readFileSync(built("transport-grpc", "THIRD-PARTY-NOTICES.txt"), "utf8")).toMatch(
    /@qdrant\/js-client-grpc.*Apache License/s,
  );
});

it("reader-http works alone from ESM, CommonJS and TypeScript, without gRPC, Parquet or ClickHouse code", async () => {
  const folder = await project(
    "reader",
    ...["core", "transport-http", "reader-http"].map(tarball),
    "@types/node@20",
  );
  expect(readFileSync(join(folder, "package-lock.json"), "utf8")).not.toMatch(
    /grpc|protobuf|parquet|clickhouse/,
  );

  const put = (path: string, body: object) =>
    fetch(`${qdrant.httpUrl}/collections/${path}`, {
      method: "PUT",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
  await put("alone", {});
  await put("alone/points?wait=true", { points: [{ id: 7, vector: {} }] });

  const program = `
    import { readQdrant } from "@vecferry/reader-http";
    // @ts-expect-error The options are typed.
    const wrong = () => readQdrant({ endpoint: 1 });
    (async () => {
      for await (const { id } of readQdrant({ endpoint: "${qdrant.httpUrl}", collection: "alone" })) console.log(id);
    })();`;
  for (const file of ["read.mts", "read.cts"]) writeFileSync(join(folder, file), program);
  await run(
    folder,
    tool("tsc"),
    "--strict",
    "--skipLibCheck",
    "--module",
    "node16",
    "--target",
    "es2022",
    "read.mts",
    "read.cts",
  );

  expect(await run(folder, process.execPath, "read.mjs")).toBe("7\n");
  expect(await run(folder, process.execPath, "read.cjs")).toBe("7\n");
});

describe("on each runtime", () => {
  const libraries = LIBRARIES.filter((name) => name !== "testkit");
  const row = '{"id":18446744073709551615,"vector":[0.0,1.0],"payload":{"rating":8.0}}\n';
  let folders: { command: string; libraries: string; nodes: string };

  beforeAll(async () => {
    const nodes = NODE_VERSIONS.map(
      (version) => `node-${version}@npm:node-${process.platform}-${process.arch}@${version}`,
    );
    folders = {
      command: await project("command", tarball("cli")),
      libraries: await project("libraries", ...libraries.map(tarball)),
      nodes: await project("nodes", "--no-bin-links", ...nodes, `${BUN}@1`),
    };
    writeFileSync(join(folders.command, "start.jsonl"), row);
    cpSync(join(import.meta.dirname, "round-trip.cjs"), join(folders.libraries, "round-trip.cjs"));
  });

  it.each(NODE_VERSIONS)(
    "Node %s: the command and both builds of the libraries copy through every connector",
    async (version) => {
      const node = join(folders.nodes, "node_modules", `node-${version}`, "bin", "node");
      expect(await run(root, node, "--version")).toMatch(new RegExp(`^v${version}\\b`));

      const name = `node${version.replaceAll(".", "_")}`;
      const stops = [
        "start.jsonl",
        `qdrant+${qdrant.httpUrl}/${name}`,
        `${name}.parquet`,
        `clickhouse+${clickhouse.url}/default/${name}`,
        `${qdrant.grpcUrl.replace("http", "qdrant+grpc")}/${name}_again`,
        "-",
      ];
      let printed = "";
      for (let at = 1; at < stops.length; at++) {
        printed = await run(
          folders.command,
          node,
          "node_modules/.bin/vecferry",
          "copy",
          ...stops.slice(at - 1, at + 1),
        );
      }
      expect(printed).toBe(row);

      for (const loader of ["import", "require"]) {
        const urls = [qdrant.httpUrl, qdrant.grpcUrl, clickhouse.url];
        expect(
          await run(folders.libraries, node, "round-trip.cjs", loader, `${name}_${loader}`, ...urls),
        ).toBe(row);
      }
    },
  );

  it("Bun: the libraries copy through every connector", async () => {
    const bun = join(folders.nodes, "node_modules", BUN, "bin", "bun");
    const urls = [qdrant.httpUrl, qdrant.grpcUrl, clickhouse.url];
    expect(await run(folders.libraries, bun, "round-trip.cjs", "import", "bun", ...urls)).toBe(row);
  });
});
