import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { films, jsonLines, workspace } from "./command.ts";

/** Runs the command so that it fails if it loads a module whose text matches `forbidden`. */
async function withoutLoading(forbidden: RegExp) {
  const { start, write, path } = await workspace();
  const hook = `export async function load(url, context, next) {
    const module = await next(url, context);
    if (${forbidden}.test(module.source ?? "")) throw new Error("It loaded " + url);
    return module;
  }`;
  write("hook.mjs", hook);
  write("register.mjs", `import { register } from "node:module"; register("./hook.mjs", import.meta.url);`);
  write("in.jsonl", jsonLines(films(2)));

  const env = { NODE_OPTIONS: `--import ${path("register.mjs")}` };
  return (...args: string[]) => start(args, { env }).outcome;
}

describe("help", () => {
  it("gives examples and the connectors' options without loading a connector", async () => {
    const help = await withoutLoading(/RecordBatch|ZodObject/);

    expect(await help("--help")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("vecferry copy films"),
    });
    expect((await help("copy", "--help")).stdout).toMatch(/--checkpoint.*id_field.*order_by/s);
    expect((await help("help", "qdrant")).stdout).toMatch(/create_collection .*\s*\(default\s+true\)/);
    expect(await help("show", "in.jsonl")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/It loaded/),
    });
  });
});

it("loads no server's client for a copy between files", async () => {
  const run = await withoutLoading(
    /grpc-status|UND_ERR_CONNECT_TIMEOUT.*UND_ERR_HEADERS_TIMEOUT|ClickHouseError/s,
  );
  expect(await run("copy", "in.jsonl", "out.csv", "-q")).toEqual({ code: 0, stdout: "", stderr: "" });
});

describe("wrong usage", () => {
  it.each([
    ["copy in.jsonl", "missing required argument"],
    ["copy in.jsonl out.csv --api-key=hunter2", "unknown option '--api-key'"],
    ["clickhouse+http://me:hunter2@localhost/db", "unknown command"],
    ["copy in.jsonl out.csv --to hunter2", "--to takes KEY=VALUE"],
    ["copy in.jsonl out.csv --to delimeter=;", 'Did you mean "delimiter"?'],
    ["copy in.jsonl out.csv --mode overwirte", 'Did you mean "overwrite"?'],
    ["copy in.jsonl out.csv --where yaer=1", 'Did you mean "year"?'],
    ["copy - out.csv --verify", "pass only once"],
    ["copy in.jsonl out/ --engine spark --checkpoint job", "--checkpoint cannot work on a cluster"],
    ["copy *.jsonl ./in.jsonl --mode overwrite", "both read and written"],
  ])("exits with 2 from %s, and changes nothing", async (line, message) => {
    const { run, write, path } = await workspace();
    write("in.jsonl", jsonLines(films(2)));

    const { code, stdout, stderr } = await run(...line.split(" "));
    expect({ code, stdout, stderr }).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect(stderr).not.toMatch(/hunter2|^\s+at /m);
    expect(readdirSync(path(""))).toEqual(["in.jsonl"]);
  });
});
