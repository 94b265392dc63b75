import { type ChildProcess, spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createTempFolder } from "@vecferry/testkit";
import { onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

interface Launch {
  /** Without it, stdin stays open, which must not keep the command alive. */
  input?: string;
  env?: Record<string, string>;
}

/** The built command, in a folder of its own that lasts as long as the test. */
export async function workspace() {
  const folder = await createTempFolder();
  onTestFinished(() => folder.remove());

  function start(
    args: string[],
    { input, env }: Launch = {},
  ): { child: ChildProcess; outcome: Promise<Outcome> } {
    const child = spawn(process.execPath, [CLI, ...args], {
      cwd: folder.path,
      env: { ...process.env, ...env },
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    if (input !== undefined) child.stdin.end(input);

    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
      });
    }
    return {
      child,
      outcome: new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output }))),
    };
  }

  return {
    path: (name: string) => join(folder.path, name),
    read: (name: string) => readFileSync(join(folder.path, name), "utf8"),
    write: (name: string, text: string) => writeFileSync(join(folder.path, name), text),
    start,
    run: (...args: string[]) => start(args).outcome,
  };
}

export function jsonLines(rows: readonly object[]): string {
  return rows.map((row) => `${JSON.stringify(row)}\n`).join("");
}

export function films(count: number) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    title: `Film ${id}`,
    year: 1900 + (id % 100),
    embedding: [id + 0.5, 0.25, -1.5, 2, 0.125],
  }));
}

/** A server's address as a locator. */
export function locator(scheme: string, url: string, path = ""): string {
  return `${scheme}://${new URL(url).host}/${path}`;
}
