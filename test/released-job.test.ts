// Release 0.1.0 wrote the fixture in a job that stopped between two CSV files, each with a bad row. FOLDER stands for
// the place of its files. The job had fixed names and a fixed fingerprint, since the real ones depend on that place.
import { cpSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Source } from "@vecferry/core";
import { fileSink, fileSource } from "@vecferry/files";
import { copy } from "@vecferry/pipeline";
import { createTempFolder, memorySink } from "@vecferry/testkit";
import { expect, it, onTestFinished } from "vitest";

const MODIFIED = 1_000_000_000;

it("finishes a job of release 0.1.0 from its checkpoint, its staged part and its rejects file", async () => {
  const folder = await createTempFolder();
  onTestFinished(() => folder.remove());
  const at = (name: string) => join(folder.path, name);
  const [checkpoint, rejects] = [at("checkpoint.json"), at("rejects.jsonl")];

  cpSync(new URL("fixtures/job-0.1.0", import.meta.url), folder.path, { recursive: true });
  writeFileSync(checkpoint, readFileSync(checkpoint, "utf8").replaceAll("FOLDER", folder.path));
  for (const name of ["in/1.csv", "in/2.csv"]) utimesSync(at(name), MODIFIED, MODIFIED);

  const files = fileSource({ path: at("in") });
  const from: Source = {
    name: "in",
    schema: (options) => files.schema(options),
    plan: async (request) => ({ ...(await files.plan(request)), fingerprint: "v1" }),
    read: (split, options) => files.read(split, options),
  };
  const to = { ...fileSink({ path: at("out/"), format: "jsonl" }), name: "out" };
  expect(await copy({ from, to, checkpoint, rejects })).toMatchObject({
    written: 4,
    resumed: 2,
    rejected: 2,
  });

  // One bad row was set aside by each version. Once both are mended, they complete the copy.
  writeFileSync(rejects, readFileSync(rejects, "utf8").replace("b;c", "bc").replace("g;h", "gh"));
  const all = memorySink({ schemaless: true });
  for (const path of [at("out"), rejects]) await copy({ from: fileSource({ path }), to: all });
  expect(all.table.rows.map(({ id, title }) => `${id} ${title}`).sort()).toEqual([
    "1 a",
    "2 bc",
    "3 d;e",
    "4 f",
    "5 gh",
    "6 i;j",
  ]);
});
