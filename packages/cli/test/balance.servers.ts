import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { QdrantClient } from "@qdrant/js-client-rest";
import { type QdrantServer, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CLI, films, jsonLines, locator, workspace } from "./command.ts";

let server: QdrantServer;
let client: QdrantClient;

beforeAll(async () => {
  server = await startQdrant();
  client = new QdrantClient({ url: server.httpUrl, checkCompatibility: false });
});
afterAll(() => server.stop());

const grpc = (collection: string) => locator("qdrant+grpc", server.grpcUrl, collection);
const points = async (name: string) => (await client.scroll(name, { limit: 100, with_vector: true })).points;
const DOT = ["--to", "distance=Dot"];

describe("the balance of a copy", () => {
  it("fails and names the column when a guessed id repeats after the sample", async () => {
    const { run, write } = await workspace();
    const rows = Array.from({ length: 4500 }, (_, i) => ({ user_id: i % 1500, embedding: [i + 0.5, 1.5] }));
    write("in.jsonl", jsonLines(rows));

    expect(await run("copy", "in.jsonl", grpc("guessed"), ...DOT)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Error: .*user_id.*id_field/s),
    });
  });

  it("counts the rows that parts with the same ids merge, and says so once", async () => {
    const { run, write, path } = await workspace();
    mkdirSync(path("parts"));
    for (const part of ["a", "b"]) write(`parts/${part}.jsonl`, jsonLines(films(40)));

    const { code, stdout } = await run("copy", "parts", grpc("merged"), ...DOT, "--json");
    const report = JSON.parse(stdout);
    expect({ code, ...report }).toMatchObject({ code: 0, read: 80, written: 80, rejected: 0, merged: 40 });
    expect(report.notices).toEqual([{ code: expect.any(String), message: expect.any(String), count: 40 }]);

    const { stderr } = await run("copy", "parts", grpc("merged"));
    expect(stderr.split(report.notices[0].message)).toHaveLength(2);
    expect(stderr).toMatch(/Copied 80 rows .* 40 of them merged .* leaves 40\.\n$/);
  });

  it("keeps the later of two rows with one id, also when its file is the shorter", async () => {
    const { run, write } = await workspace();
    const older = Array.from({ length: 30_001 }, (_, i) => ({
      id: 30_001 - i,
      vector: [0.5],
      from: "older",
    }));
    write("01.jsonl", jsonLines(older));
    write("02.jsonl", jsonLines([{ id: 1, vector: [0.5], from: "later" }]));
    for (const name of ["01", "02"]) await run("copy", `${name}.jsonl`, `${name}.parquet`);

    const { code, stderr } = await run("copy", "0*.parquet", grpc("later"), ...DOT);
    expect(code, stderr).toBe(0);
    expect((await client.retrieve("later", { ids: [1] }))[0]?.payload).toEqual({ from: "later" });
  });

  it("gives a notice when Cosine scales a column of any name, and with --strict keeps the old data", async () => {
    const { run, write } = await workspace();
    write("old.jsonl", '{"id":7,"embedding":[3.5,4.5]}\n');
    write("new.jsonl", '{"id":1,"embedding":[3.5,4.5]}\n');

    const loose = await run("copy", "old.jsonl", grpc("scaled"), "-q");
    expect(loose).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Warning: .*Cosine.*\[\w+\]\n$/) });

    const strict = await run(
      "copy",
      "new.jsonl",
      grpc("scaled"),
      "--mode",
      "overwrite",
      "--strict",
      "--json",
    );
    expect(strict.code).toBe(1);
    expect(JSON.parse(strict.stdout)).toMatchObject({ ok: false, error: { code: "refused" } });
    expect(JSON.parse(strict.stdout).notices[0].message).toContain("Cosine");
    expect(strict.stderr.split(JSON.parse(strict.stdout).notices[0].message)).toHaveLength(2);
    expect((await points("scaled")).map(({ id }) => id)).toEqual([7]);
  });

  it("stops at --max-rejects, as a count or a share, and leaves the old file", async () => {
    const { run, write, read } = await workspace();
    write("in.jsonl", `${jsonLines(films(97))}{oops\n{oops\n{oops\n`);
    write("out.jsonl", '{"old":true}\n');
    const copy = (...flags: string[]) =>
      run("copy", "in.jsonl", "out.jsonl", "--mode", "overwrite", ...flags);

    expect((await copy("--rejects", "bad.jsonl", "--max-rejects", "2")).code).toBe(1);
    expect((await copy("--rejects", "bad.jsonl", "--max-rejects", "2%")).code).toBe(1);
    expect((await copy("--max-rejects", "many")).code).toBe(2);
    expect(read("out.jsonl")).toBe('{"old":true}\n');

    expect(await copy("--max-rejects", "3%")).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("Rejected 3 rows; to keep such rows, add --rejects FILE."),
    });
    expect(read("out.jsonl")).toBe(jsonLines(films(97)));
  });
});

describe("the options of a copy", () => {
  it("refuses two modes that differ, and shows in a dry run the mode that would run", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", jsonLines(films(2)));
    const copy = (...flags: string[]) =>
      run("copy", "in.jsonl", grpc("mode"), "--to", "mode=overwrite", ...flags);

    for (const flags of [[], ["--dry-run"]]) {
      expect(await copy("--mode", "append", ...flags)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/append.*overwrite|overwrite.*append/),
      });
    }
    expect((await copy("--dry-run")).stdout).toContain("mode overwrite");
    expect(await client.collectionExists("mode")).toEqual({ exists: false });
  });

  it("obeys point_shape=false", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", '{"id":1,"vector":[0.5,1.5],"payload":{"a":1}}\n');

    await run("copy", "in.jsonl", grpc("unshaped"), ...DOT, "--to", "point_shape=false");
    expect(await points("unshaped")).toEqual([{ id: 1, vector: [0.5, 1.5], payload: { payload: { a: 1 } } }]);
  });

  it("does not let a null vector erase a stored one", async () => {
    const { run, write } = await workspace();
    write("a.jsonl", '{"id":1,"vector":[0.5,1.5],"text":"a"}\n');
    write("b.jsonl", '{"id":1,"vector":null,"text":"b"}\n');

    await run("copy", "a.jsonl", grpc("kept"), ...DOT);
    expect((await run("copy", "b.jsonl", grpc("kept"))).code).toBe(1);
    expect(await points("kept")).toEqual([{ id: 1, vector: [0.5, 1.5], payload: { text: "a" } }]);
  });

  it("lets the same checkpoint serve once an ambiguous mapping has been settled", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", '{"id":1,"title_vec":[0.5],"body_vec":[1.5]}\n');
    const copy = (...flags: string[]) =>
      run("copy", "in.jsonl", grpc("settled"), "--checkpoint", "job", ...flags);

    expect((await copy()).code).toBe(2);
    expect(await copy("--to", "vector_field=body_vec")).toMatchObject({ code: 0 });
  });

  it("tests a key with --where that the given schema leaves out", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", jsonLines(films(3)));
    await run("copy", "in.jsonl", grpc("narrow"), ...DOT);

    const title = { name: "payload", type: { type: "struct", fields: [{ name: "title", type: "string" }] } };
    const schema = JSON.stringify({ type: "struct", fields: [{ name: "id", type: "long" }, title] });
    const flags = ["--from", `schema=${schema}`, "--where", "payload.year = 1901"];
    expect((await run("copy", grpc("narrow"), "-", ...flags)).stdout).toBe(
      '{"id":1,"payload":{"title":"Film 1"}}\n',
    );
  });

  it("compares times with offsets as moments", async () => {
    const { run, write } = await workspace();
    const times = ["2025-03-02T07:00:00+02:00", "2025-03-02T02:00:00-05:00"];
    write("in.jsonl", jsonLines(times.map((updated, id) => ({ id, payload: { updated } }))));

    const flags = ["--where", "payload.updated > '2025-03-02 06:00:00'", "--columns", "id"];
    expect((await run("copy", "in.jsonl", "-", ...flags)).stdout).toBe('{"id":1}\n');
  });
});

describe("paths and pipes", () => {
  it("writes a file:// URL where it says, and refuses one whose first name would be a host", async () => {
    const { run, write, read, path } = await workspace();
    write("in.jsonl", jsonLines(films(2)));

    // Read as a path without its first name, this URL would lead to out.jsonl in the folder of the test.
    expect(await run("copy", "in.jsonl", `file://data${path("out.jsonl")}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("three slashes"),
    });
    expect(existsSync(path("out.jsonl"))).toBe(false);

    await run("copy", "in.jsonl", pathToFileURL(path("a b#1.jsonl")).href);
    expect(read("a b#1.jsonl")).toBe(read("in.jsonl"));
  });

  it("keeps its JSON summary out of rows that go to /dev/stdout, and says when an option is given twice", async () => {
    const { write, path } = await workspace();
    write("in.jsonl", jsonLines(films(2)));

    const args = [
      CLI,
      "copy",
      path("in.jsonl"),
      "/dev/stdout",
      "--to",
      "format=csv",
      "--to",
      "FORMAT=jsonl",
      "--json",
    ];
    const { stdout, stderr } = spawnSync("sh", ["-c", '"$@" | cat', "sh", process.execPath, ...args]);
    expect(String(stdout)).toBe(jsonLines(films(2)));
    expect(String(stderr)).toMatch(/"FORMAT" twice.*"written":2/s);
  });

  it("still finds its packages after it has looked at a pipe", async () => {
    await client.createCollection("piped", { vectors: {} });
    await client.upsert("piped", { points: [{ id: 1, vector: {} }], wait: true });

    // The command is a bundle, so a program that imports the packages one by one is tried too.
    const program = `
      const { openSink, openSource, placeKind } = await import("@vecferry/locator");
      const { copy } = await import("@vecferry/pipeline");
      placeKind("/dev/stdout");
      await copy({ to: await openSink("-"), from: await openSource("${grpc("piped")}") });`;
    const cwd = fileURLToPath(new URL("..", import.meta.url));

    for (const args of [
      [CLI, "copy", grpc("piped"), "-", "-q"],
      ["--input-type=module", "-e", program],
    ]) {
      const piped = spawnSync("sh", ["-c", '"$@" | cat', "sh", process.execPath, ...args], { cwd });
      expect(String(piped.stderr)).not.toContain("Error");
      expect(JSON.parse(String(piped.stdout))).toMatchObject({ id: 1 });
    }
  });
});
