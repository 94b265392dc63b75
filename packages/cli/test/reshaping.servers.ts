import { describe, expect, it } from "vitest";
import { films, jsonLines, workspace } from "./command.ts";

const INPUT = '{"id":18446744073709551615,"payload":{"src":"a","weight":1.0},"_score":0.5}\n';
const FLAGS = [
  ...["--rename", "payload.src=payload.metadata.source", "--drop", "_score"],
  ...["--set", "payload.tenant=acme", "--set", "payload.version=2.0"],
];
const RESHAPED = {
  id: 2 ** 64,
  payload: { weight: 1, metadata: { source: "a" }, tenant: "acme", version: 2 },
};

describe("--rename, --drop and --set", () => {
  it("reshape alike in copy, verify and show, and keep the other values exact", async () => {
    const { run, write, read } = await workspace();
    write("in.jsonl", INPUT);

    expect((await run("copy", "in.jsonl", "out.jsonl", ...FLAGS, "--verify")).code).toBe(0);
    expect(JSON.parse(read("out.jsonl"))).toEqual(RESHAPED);
    expect(read("out.jsonl")).toMatch(/18446744073709551615.*"weight":1\.0.*"version":2\.0/);

    expect((await run("show", "in.jsonl", ...FLAGS, "--json")).stdout).toBe(read("out.jsonl"));
    expect((await run("verify", "in.jsonl", "out.jsonl", ...FLAGS)).code).toBe(0);
    expect((await run("verify", "in.jsonl", "out.jsonl")).code).toBe(1);
  });

  it("show in the dry run, with the columns that result", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", INPUT);

    const { stdout } = await run("copy", "in.jsonl", "out.parquet", ...FLAGS, "--dry-run");
    const [, reshaping, columns] = /Reshaping:(.*)Columns:(.*)Mapping:/s.exec(stdout) ?? [];
    expect(reshaping).toMatch(
      /drop _score.*rename payload\.src to payload\.metadata\.source.*set payload\.tenant/s,
    );
    expect(columns).toMatch(/metadata.*source: string/s);
    expect(columns).not.toContain("_score");
  });

  it("refuse a path that no row has, with a suggestion", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", INPUT);

    for (const command of [
      ["copy", "in.jsonl", "out.jsonl"],
      ["show", "in.jsonl"],
    ]) {
      const { code, stderr } = await run(...command, "--drop", "payload.wieght");
      expect(code).not.toBe(0);
      expect(stderr).toMatch(/Did you mean .*weight/);
    }
  });
});

describe("--transform", () => {
  const adding = (step: number) =>
    `export default (rows) => rows.map(({ id }) => ({ id, next: id + ${step} }));`;

  it("applies a module's default export in copy, verify, show and the dry run", async () => {
    const { run, write, read } = await workspace();
    write("in.jsonl", jsonLines(films(2)));
    write("next.mjs", adding(1));
    const flags = ["--transform", "next.mjs"];

    expect((await run("copy", "in.jsonl", "out.csv", ...flags, "--dry-run")).stdout).toMatch(
      /next\.mjs.*next: /s,
    );
    await run("copy", "in.jsonl", "out.jsonl", ...flags);
    expect(read("out.jsonl")).toBe('{"id":0,"next":1}\n{"id":1,"next":2}\n');
    expect((await run("show", "in.jsonl", ...flags, "--json")).stdout).toBe(read("out.jsonl"));
    expect((await run("verify", "in.jsonl", "out.jsonl", ...flags)).code).toBe(0);
  });

  it("keeps what the module logs out of the rows, and blames the module for its errors", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", jsonLines(films(2)));
    write("log.mjs", 'export default (rows) => { console.log("hello"); return rows; };');
    write("fail.mjs", 'export default () => { throw new TypeError("no model"); };');

    expect(await run("copy", "in.jsonl", "-", "--transform", "log.mjs", "-q")).toEqual({
      code: 0,
      stdout: jsonLines(films(2)),
      stderr: "hello\n",
    });
    expect(await run("copy", "in.jsonl", "-", "--transform", "fail.mjs")).toMatchObject({
      code: 1,
      stderr: 'Error: The transform "fail.mjs" failed: no model\n',
    });
  });

  it("counts in a checkpoint's identity, as the other flags do", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", jsonLines(films(2)));
    write("next.mjs", adding(1));
    const copy = (...flags: string[]) =>
      run("copy", "in.jsonl", "out/", "--checkpoint", "job", "--transform", "next.mjs", ...flags);
    const anotherJob = { code: 1, stderr: expect.stringContaining("belongs to another job") };

    expect((await copy()).code).toBe(0);
    expect((await copy("--rate", "1000")).stderr).toContain("already finished");
    expect(await copy("--drop", "year")).toMatchObject(anotherJob);
    write("next.mjs", adding(2));
    expect(await copy()).toMatchObject(anotherJob);
  });
});

it("--rate holds a job back", async () => {
  const { run, write } = await workspace();
  write("in.jsonl", jsonLines(films(300)));

  const { stdout } = await run("copy", "in.jsonl", "out.jsonl", "--rate", "200", "--json");
  expect(JSON.parse(stdout).written).toBe(300);
  expect(JSON.parse(stdout).seconds).toBeGreaterThan(1);
});
