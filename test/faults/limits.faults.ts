import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { LIMITS } from "@vecferry/core";
import { createTempFolder, startClickHouse, startHttpProxy, startQdrant } from "@vecferry/testkit";
import * as arrow from "apache-arrow";
import { Compression, Table, WriterPropertiesBuilder, writeParquet } from "parquet-wasm";
import { afterAll, describe, expect, it } from "vitest";
import { startCommand } from "./command.ts";

const MIB = 2 ** 20;
const folder = createTempFolder("limits");
const [qdrant, clickhouse] = await Promise.all([startQdrant(), startClickHouse()]);
afterAll(() => Promise.all([folder.remove(), qdrant.stop(), clickhouse.stop()]));

const at = (scheme: string, url: string) => `${scheme}://${new URL(url).host}`;
const [GRPC, HTTP] = [at("qdrant+grpc", qdrant.grpcUrl), at("qdrant+http", qdrant.httpUrl)];
const CLICKHOUSE = `${at("clickhouse+http", clickhouse.url)}/default`;

function save(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder.path, name), content);
  return name;
}

function copy(...args: string[]) {
  return startCommand(["copy", ...args, "--mode", "overwrite", "--quiet"], { cwd: folder.path }).outcome;
}

async function expectRefusal(reason: RegExp, ...args: string[]): Promise<void> {
  const { code, stderr } = await copy(...args);
  expect(stderr).toMatch(reason);
  expect(code).toBe(1);
}

const nested = (levels: number) => `${"[".repeat(levels)}1${"]".repeat(levels)}`;
const zeros = (count: number) => `[${"0,".repeat(count - 1)}0]`;
const keys = (count: number) => Array.from({ length: count }, (_, index) => `c${index}`);
const members = (count: number) => keys(count).map((key) => `"${key}":1`);

/** 64 times as much text as a row may have, in 4 MB. */
function bomb(start: string): Buffer {
  return Buffer.concat([gzipSync(start), ...Array(1024).fill(gzipSync(Buffer.alloc(4 * MIB, "x")))]);
}

function ipc(columns: Record<string, arrow.Data>): Uint8Array {
  const vectors = Object.entries(columns).map(([name, data]) => [name, arrow.makeVector(data)]);
  return arrow.tableToIPC(new arrow.Table(Object.fromEntries(vectors)), "stream");
}

function parquet(columns: Record<string, arrow.Data>): Uint8Array {
  const properties = new WriterPropertiesBuilder().setCompression(Compression.ZSTD).build();
  return writeParquet(Table.fromIPCStream(ipc(columns)), properties);
}

const bytes = (length: number) => arrow.makeData({ type: new arrow.Int8(), data: new Int8Array(length) });

function oneList(child: arrow.Data): arrow.Data {
  const type = new arrow.List(new arrow.Field("item", child.type));
  return arrow.makeData({ type, length: 1, valueOffsets: Int32Array.of(0, child.length), child });
}

function oneText(length: number): arrow.Data {
  const [valueOffsets, data] = [Int32Array.of(0, length), Buffer.alloc(length, "x")];
  return arrow.makeData({ type: new arrow.Utf8(), length: 1, valueOffsets, data });
}

const deepList = (levels: number) => Array.from({ length: levels }).reduce<arrow.Data>(oneList, bytes(1));
const wide = (count: number) => Object.fromEntries(keys(count).map((key) => [key, bytes(1)]));

/** A stream whose one batch says that its body is over the limit. */
function overlongBatch(): Buffer {
  const stream = Buffer.from(ipc({ t: bytes(0x1238) }));
  stream.writeUInt32LE(LIMITS.blockBytes + 8, stream.indexOf(Buffer.of(0x38, 0x12, 0, 0, 0, 0, 0, 0)));
  return stream;
}

const [LONG, MANY, DEEP] = [/limit of 64 MiB/, /limit of 2,000,000 values/, /deeper than 128 levels/];
const WIDE = /more than 10000 columns/;

describe.concurrent("input past a limit is refused under a 512 MB heap", () => {
  it.each<[string, RegExp, () => string | Uint8Array]>([
    ["long.jsonl.gz", LONG, () => bomb('{"t":"')],
    ["long.json.gz", LONG, () => bomb('[{"t":"')],
    ["long.csv.gz", LONG, () => bomb("id,t\n1,")],
    ["long.arrows", LONG, () => ipc({ t: oneText(LIMITS.rowBytes + 1) })],
    ["long.parquet", LONG, () => parquet({ t: oneText(LIMITS.rowBytes + 1) })],
    ["many.jsonl", MANY, () => `{"t":${zeros(30 * MIB)}}\n`],
    ["many.json", MANY, () => `[{"t":{${members(LIMITS.rowValues + 1)}}}]`],
    ["many.arrows", MANY, () => ipc({ t: oneList(bytes(60 * MIB)) })],
    ["many.parquet", MANY, () => parquet({ t: oneList(bytes(LIMITS.rowValues + 1)) })],
    ["deep.jsonl", DEEP, () => `{"t":${nested(LIMITS.depth)}}\n`],
    ["deep.json", DEEP, () => `[{"t":${nested(1_000_000)}}]`],
    ["deep.arrows", DEEP, () => ipc({ t: deepList(200) })],
    ["wide.jsonl", WIDE, () => `{${members(LIMITS.columns + 1)}}\n`],
    ["wide.csv", WIDE, () => `${keys(LIMITS.columns + 1)}\n${"1,".repeat(LIMITS.columns)}1\n`],
    ["wide.arrows", WIDE, () => ipc(wide(LIMITS.columns + 1))],
    ["batch.arrows", /the limit is 1024 MiB/, overlongBatch],
  ])("%s", (name, reason, make) => expectRefusal(reason, save(name, make()), `${name}.csv`));

  it.each([
    ["long", LONG, "repeat(repeat('x', 1000000), 70)"],
    ["many", MANY, "range(materialize(20000000))"],
  ])("a %s row of ClickHouse", (name, reason, value) =>
    expectRefusal(reason, CLICKHOUSE, `${name}-row.jsonl`, "--from", `query=SELECT ${value} AS t`),
  );

  it.each([GRPC, HTTP])("a point that is too large for a request to %s", async (server) => {
    const name = `large-${server.slice(7, 11)}`;
    const source = save(`${name}.arrows`, ipc({ t: oneText(LIMITS.rowBytes - 8) }));
    await expectRefusal(/Row 1.* a request can carry \d+ MiB/, source, `${server}/${name}`);
  });

  it("an answer of Qdrant that says it is over 1 GiB", async () => {
    const proxy = await startHttpProxy(qdrant.httpUrl);
    const headers = { "content-length": String(LIMITS.blockBytes + 1) };
    proxy.arm({ kind: "status", status: 200, headers, body: "{" }, { times: Infinity });

    const source = `${at("qdrant+http", proxy.url)}/any`;
    await expectRefusal(/sent an answer of over/, source, "answer.jsonl").finally(proxy.close);
  });
});

/** One row that is just within the limits of size, values, nesting and columns at once. */
function fullRow(rowBytes: number, levels: number, columns = LIMITS.columns - 200): string {
  const list = zeros(LIMITS.rowValues - 20_000);
  const start = `{"id":1,${members(columns)},"deep":${nested(levels)},"list":${list},"text":"七`;
  return `${start.padEnd(rowBytes, "x")}"}\n`;
}

describe.concurrent("a row just within every limit is written, and read back the same", () => {
  const forFiles = save("full.jsonl", fullRow(LIMITS.rowBytes - MIB, LIMITS.depth - 1));
  // ClickHouse opens several files for each column of a large insert, and may have only so many.
  const large = save("large.jsonl", fullRow(LIMITS.rowBytes - MIB, LIMITS.depth - 1, 100));
  const broad = save("broad.jsonl", `{${members(LIMITS.columns - 1)}}\n`);
  // Qdrant takes 32 MiB in a request over HTTP, and 32 levels in a payload.
  const forQdrant = save("full-point.jsonl", fullRow(31 * MIB, 31));

  it.each([
    ...["jsonl", "json", "csv", "arrow", "parquet"].map((format) => [`back.${format}`, forFiles]),
    [`${CLICKHOUSE}/large`, large],
    [`${CLICKHOUSE}/broad`, broad],
    [`${GRPC}/full-grpc`, forQdrant],
    [`${HTTP}/full-http`, forQdrant],
  ])("%s", async (target, source) => {
    expect(await copy(source, target, "--verify")).toMatchObject({ stderr: "", code: 0 });
  });

  it.each([
    ["quotes", '""'.repeat(30 * MIB)],
    ["numbers", zeros(30 * MIB)],
  ])("a CSV cell of 60 MiB of %s stays text", async (name, cell) => {
    const text = `id,t\n1,"${cell}"\n`;
    expect(await copy(save(`${name}.csv`, text), `${name}-back.csv`)).toMatchObject({ stderr: "", code: 0 });
    expect(readFileSync(join(folder.path, `${name}-back.csv`), "utf8") === text).toBe(true);
  });
});
