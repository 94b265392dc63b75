import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { CLI, films, jsonLines, workspace } from "./command.ts";

describe("the command, with files", () => {
  it.each(["copy in.jsonl -", "show in.jsonl --limit 300"])(
    "fails when a full disk cuts the standard output of `%s` short",
    async (words) => {
      const { write, path } = await workspace();
      write("in.jsonl", jsonLines(films(300)));

      const script = `ulimit -f 1 && exec "$0" "$1" ${words} > out`;
      const { status, stderr } = spawnSync("sh", ["-c", script, process.execPath, CLI], { cwd: path(".") });
      expect(String(stderr)).toContain("Cannot write standard output");
      expect(status).toBe(1);
    },
  );

  it("selects, converts and verifies, with a one-line summary, and replaces a file only when told to", async () => {
    const { run, write, read } = await workspace();
    write("in.jsonl", jsonLines(films(300)));
    const flags = ["--where", "year >= 1998 AND title LIKE 'F%'", "--columns", "id,title", "--limit", "3"];

    const first = await run("copy", "in.jsonl", "out.csv", ...flags, "--verify");
    expect(first).toMatchObject({ code: 0, stdout: "" });
    expect(first.stderr).toMatch(
      /^Copied 3 rows from .*in\.jsonl to .*out\.csv in .*rows\/s\)\. Verified: 3 rows match\.\n$/m,
    );

    const second = await run("copy", "in.jsonl", "out.csv", "--json", "--debug");
    expect(second).toMatchObject({ code: 1, stderr: expect.stringMatching(/overwrite.*^\s+at /ms) });
    expect(JSON.parse(second.stdout)).toMatchObject({ ok: false, error: { code: "already_exists" } });
    expect(read("out.csv").split(/\r?\n/)).toEqual([
      "id,title",
      "98,Film 98",
      "99,Film 99",
      "198,Film 198",
      "",
    ]);
  });

  it("passes exact values from stdin to stdout, and keeps its summary out of them", async () => {
    const { start } = await workspace();
    const input = '{"id":18446744073709551615,"a":1.0,"b":null}\n{"id":2,"a":"\u009b"}\n';

    const { code, stdout, stderr } = await start(["copy", "-", "-", "--json", "-q"], { input }).outcome;
    expect({ code, stdout }).toEqual({ code: 0, stdout: input });
    expect(JSON.parse(stderr)).toMatchObject({ ok: true, written: 2, rejected: 0 });
  });

  it("points out a column that schemaless rows do not have", async () => {
    const { start } = await workspace();

    const { stderr } = await start(["copy", "-", "-", "--where", "yaer > 1"], { input: jsonLines(films(2)) })
      .outcome;
    expect(stderr).toContain('None of the first rows has "yaer". Did you mean "year"?');
  });

  it("loads a CSV row again once its text is mended in the rejects file", async () => {
    const { run, write, read } = await workspace();
    write("in.csv", "id,title\n1,a\n2,b,c\n3,d\n");

    expect(await run("copy", "in.csv", "out/", "--rejects", "bad.jsonl", "--verify")).toMatchObject({
      code: 3,
    });
    write("bad.jsonl", read("bad.jsonl").replace("2,b,c", "2,bc"));
    expect((await run("copy", "bad.jsonl", "-")).stdout).toBe('{"id":2,"title":"bc"}\n');
  });

  it("reads a mended rejects file of version 1", async () => {
    const { run } = await workspace();
    const { stdout } = await run(
      "show",
      fileURLToPath(new URL("fixtures/rejects-v1.jsonl", import.meta.url)),
      "--json",
    );

    expect(
      stdout
        .trim()
        .split("\n")
        .sort()
        .map((line) => JSON.parse(line)),
    ).toEqual([
      { id: -2, title: "b", embedding: [2.5, 3.5] },
      { id: 3, title: "c", embedding: [4.5, 5.5] },
    ]);
  });

  it("stops quietly when its reader has had enough", async () => {
    const { start, write } = await workspace();
    write("in.jsonl", jsonLines(films(20_000)));

    const { child, outcome } = start(["copy", "in.jsonl", "-", "-q"]);
    await once(child.stdout as NodeJS.ReadableStream, "data");
    child.stdout?.destroy();
    expect(await outcome).toMatchObject({ code: 141, stderr: "" });
  });

  it("leaves no file at a bad row, and says how to go on", async () => {
    const { run, write, path } = await workspace();
    write("in.jsonl", '{"id": 1}\n{"id": \n{"id": 3}\n');

    const { code, stderr } = await run("copy", "in.jsonl", "out.jsonl");
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/Row 2 .*line 2.*--rejects FILE/s),
    });
    expect(existsSync(path("out.jsonl"))).toBe(false);
  });

  it("shows rows and the schema, with control characters made harmless", async () => {
    const { run, write } = await workspace();
    write("in.jsonl", jsonLines([{ id: 1, "a\u001b[2J": "x\u001b]0;y\u0007\n", v: [0.12345, 2, 3, 4, 5] }]));

    expect((await run("show", "in.jsonl")).stdout.split("\n")).toEqual([
      expect.stringMatching(/^id +a\\u001b\[2J +v$/),
      expect.stringMatching(/^[─ ]+$/),
      " 1  x\\u001b]0;y\\u0007\\n  [0.123, 2, … 5 in all]",
      "",
    ]);
    expect((await run("schema", "in.jsonl")).stdout).toContain(
      "├─ a\\u001b[2J: string\n└─ v: list<float64>\n",
    );
    expect(JSON.parse((await run("schema", "in.jsonl", "--json")).stdout).fields[0]).toMatchObject({
      name: "id",
      type: "long",
    });
  });
});
