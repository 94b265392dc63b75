// Usage: npm run docs:picture -- [--rows 50000] [--to FILE]
// Runs the command against a real Qdrant, and draws what it printed as the picture in the README.
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { writeFile } from "@vecferry/files";
import { createTempFolder, startQdrant } from "@vecferry/testkit";
import { CLI } from "./command.ts";
import { drawTerminal, type TerminalLine } from "./draw-terminal.ts";
import { batches, USUAL } from "./workloads.ts";

/** The picture shows Qdrant's usual address in place of its free port, and /data in place of the temporary folder. */
const USUAL_HOST = "localhost:6334";

const COMMANDS = [
  `vecferry copy documents.parquet qdrant+grpc://${USUAL_HOST}/documents --to distance=Dot --verify`,
  `vecferry show qdrant+grpc://${USUAL_HOST}/documents --columns id,vector,payload.title --limit 3`,
  `vecferry copy qdrant+grpc://${USUAL_HOST}/documents backup.parquet`,
];

const { values: flags } = parseArgs({
  options: { rows: { type: "string", default: "50000" }, to: { type: "string" } },
});

const folder = createTempFolder("picture");
const qdrant = await startQdrant();
const { host } = new URL(qdrant.grpcUrl);

/** What a command prints on both of its streams, in order. */
async function outputOf(command: string): Promise<string[]> {
  const script = `vecferry() { "$NODE" "$CLI" "$@"; }; ${command.replace(USUAL_HOST, host)} 2>&1`;
  const env = { ...process.env, NODE: process.execPath, CLI, NO_COLOR: "1" };
  const { stdout } = await promisify(execFile)("sh", ["-c", script], { cwd: folder.path, env });
  return stdout.replaceAll(host, USUAL_HOST).replaceAll(folder.path, "/data").trimEnd().split("\n");
}

try {
  await writeFile(join(folder.path, "documents.parquet"), batches(USUAL, Number(flags.rows)));

  const lines: TerminalLine[] = [];
  for (const command of COMMANDS) {
    if (lines.length > 0) lines.push({ text: "" });
    lines.push({ text: `$ ${command}`, isTyped: true });
    for (const text of await outputOf(command)) lines.push({ text });
  }
  writeFileSync(flags.to ?? new URL("../../../docs/run.svg", import.meta.url), drawTerminal(lines));
} finally {
  await qdrant.stop();
  folder.remove();
}
