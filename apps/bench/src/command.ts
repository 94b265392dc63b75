import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import type { Collection } from "./qdrant.ts";
import type { Usage } from "./scenario.ts";

export const CLI = join(
  dirname(createRequire(import.meta.url).resolve("vecferry/package.json")),
  "dist",
  "cli.js",
);

/** Runs the built command in a new process, so its start-up counts. */
export async function vecferry(...args: string[]): Promise<{ usage: Usage }> {
  const preload = new URL("report-usage.js", import.meta.url).href;
  const child = spawn(process.execPath, ["--import", preload, CLI, ...args], {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  const [messages, usage, [status]] = await Promise.all([
    text(child.stdio[2] as Readable),
    text(child.stdio[3] as Readable),
    once(child, "close"),
  ]);

  if (status !== 0) throw new Error(`vecferry ${args.join(" ")} failed:\n${messages}`);
  return { usage: JSON.parse(usage) };
}

export const grpcLocator = ({ grpcUrl, name }: Collection) =>
  `${grpcUrl.replace("http:", "qdrant+grpc:")}/${name}`;
export const httpLocator = ({ httpUrl, name }: Collection) => `qdrant+${httpUrl}/${name}`;
