import { mkdirSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { buildBatch, inferSchema } from "@vecferry/core";
import { expect, it } from "vitest";
import { fileSink, writeFile } from "../src/index.ts";
import { rowsOf, scratch } from "./scratch.ts";

const ROWS = [{ id: 1 }, { id: 2 }];
const SCHEMA = inferSchema(ROWS);

async function attempt(sink, job, rows) {
  const task = await sink.open(job, { id: "0" });
  await task.write(buildBatch(SCHEMA, rows));
  return task.commit();
}

it("publishes the accepted attempt of a distributed job, not the one that finished last", async () => {
  const path = scratch("parts/");
  const sink = fileSink({ path });
  const job = await sink.begin(SCHEMA, "append", { distributed: true });
  const winner = await attempt(sink, job, ROWS);
  await attempt(sink, job, ROWS.slice(0, 1));

  await sink.commit(job, [winner]);
  await sink.commit(job, [winner]);
  expect(await rowsOf(path)).toEqual(ROWS);
  expect(readdirSync(path)).toHaveLength(2);
});

it("does not take another job's success for its own when its parts were removed", async () => {
  const path = scratch("parts/");
  const sink = fileSink({ path });
  const job = await sink.begin(SCHEMA, "append");
  const result = await attempt(sink, job, ROWS);
  await writeFile(path, [{ id: 9 }], { mode: "overwrite" });

  await expect(sink.commit(job, [result])).rejects.toThrow("parts were removed");
});

it("ends a commit that release 0.1.0 began by renaming the staging folder", async () => {
  const path = scratch("parts/");
  mkdirSync(path);
  const sink = fileSink({ path });
  const job = await sink.begin(SCHEMA, "overwrite");
  const result = await attempt(sink, job, ROWS);
  const [staging] = readdirSync(path);
  renameSync(join(path, staging), join(path, staging.replace("_staging-", "_committing-")));

  await sink.commit(job, [result]);
  expect(await rowsOf(path)).toEqual(ROWS);
});

it.each([
  ["a.jsonl", ["settings_not_exported"]],
  ["a.csv", ["settings_not_exported"]],
  ["a.parquet", []],
])("tells whether %s holds a collection's settings", async (name, codes) => {
  const schema = inferSchema(ROWS);
  schema.metadata.set("vecferry:qdrant:collection", "{}");
  const reported = [];
  const sink = fileSink({ path: scratch(name) });

  await sink.abort(await sink.begin(schema, "append", { onNotice: ({ code }) => reported.push(code) }));
  expect(reported).toEqual(codes);
});
