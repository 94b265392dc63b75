import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import {
  buildBatch,
  fromSparkSchema,
  parseJson,
  type Row,
  readIpc,
  readRows,
  type SparkStruct,
  stringifyJson,
  toJson,
  writeIpc,
} from "@vecferry/core";
import { readFile } from "@vecferry/files";
import { createTempFolder, startQdrant } from "@vecferry/testkit";
import { afterAll, beforeAll, expect, it } from "vitest";
import { inZone } from "../src/read/session-zone.ts";
import { serve } from "../src/worker/serve.ts";
import { MOST_IDS } from "../src/write/write-job.ts";

const SECRET = "a-secret-key";
const ID: SparkStruct = { type: "struct", fields: [{ name: "id", type: "long", nullable: true }] };

const folder = createTempFolder();
let qdrant: Awaited<ReturnType<typeof startQdrant>>;

beforeAll(async () => {
  qdrant = await startQdrant({ apiKey: SECRET });
});
afterAll(async () => {
  await qdrant.stop();
  await folder.remove();
});

const toLine = (message: object | string) =>
  Buffer.from(`${typeof message === "string" ? message : stringifyJson(toJson(message))}\n`);

/** A request's input as a front sends it. */
const input = (bytes: Uint8Array, { whole = true } = {}) =>
  Buffer.concat([toLine({ bytes: bytes.length }), bytes, whole ? toLine({ end: true }) : Buffer.alloc(0)]);

/** Gives one worker all that a front sends, cut in two inside the first line, and returns each answer. */
async function converse(...sent: Uint8Array[]) {
  const all = Buffer.concat(sent);
  const stdin = Readable.from([all.subarray(0, 1), all.subarray(1)]);
  const stdout = new PassThrough();
  const served = serve(stdin, stdout, { signal: new AbortController().signal }).then(() => stdout.end());
  let [output] = await Promise.all([buffer(stdout), served]);

  const blank = () => ({
    rows: [] as Row[],
    warnings: [] as string[],
    result: undefined as never,
    error: undefined,
  });
  const answers = [];
  for (let answer = blank(); output.length > 0; ) {
    const end = output.indexOf("\n") + 1;
    const message = parseJson(output.subarray(0, end).toString()) as Record<string, never>;
    const { bytes = 0, notice } = message;

    if (bytes)
      for await (const each of await readIpc([output.subarray(end, end + bytes)]))
        answer.rows.push(...readRows(each));
    if (notice) answer.warnings.push((notice as { message: string }).message);
    if ("result" in message || "error" in message) {
      answers.push({ ...answer, ...message });
      answer = blank();
    }
    output = output.subarray(end + bytes);
  }
  return answers;
}

async function ask(request: object | string, bytes?: Uint8Array) {
  const [answer] = await converse(toLine(request), ...(bytes ? [input(bytes)] : []));
  return answer;
}

async function ipc(rows: object[], spark = ID): Promise<Buffer> {
  const schema = fromSparkSchema(spark);
  return buffer(writeIpc(schema, [buildBatch(schema, rows)]));
}

async function readAll(target: object) {
  const planned = await ask({ command: "plan", ...target });
  expect(planned.error).toBeUndefined();

  const { scan, schema, partitions } = planned.result as {
    scan: string;
    schema: SparkStruct;
    partitions: object[];
  };
  const answers = await Promise.all(
    partitions.map((partition) => ask({ command: "read", ...target, scan, partition })),
  );
  return { schema, answers, plan: planned.result, rows: answers.flatMap(({ rows }) => rows) };
}

async function writeAll(target: object, schema: SparkStruct, rows: object[]) {
  const { result: job, warnings } = await ask({ command: "begin", ...target, schema, mode: "append" });
  const { result, error } = await ask(
    { command: "write", ...target, schema, job, task: "0" },
    await ipc(rows, schema),
  );
  expect(error).toBeUndefined();

  const committed = await ask({ command: "commit", ...target, job, outcomes: [result.outcome] });
  return { job, warnings, committed };
}

async function rowsOf(path: string) {
  const rows = [];
  for await (const row of readFile(join(folder.path, path))) rows.push(row);
  return rows;
}

function files(path: string, options: object = {}) {
  return { format: "vecferry", options: { path, ...options }, folder: folder.path };
}

function collection(name: string, options: object = {}) {
  return {
    format: "io.qdrant.spark.Qdrant",
    options: { qdrant_url: qdrant.grpcUrl, collection_name: name, api_key: SECRET, ...options },
  };
}

it("reads one partition for each split, and a single one under a limit", async () => {
  writeFileSync(join(folder.path, "a.part.jsonl"), '{"id":1,"x":1}\n{"id":9007199254740993,"x":2}\n');
  writeFileSync(join(folder.path, "b.part.jsonl"), '{"id":3,"x":3}\n{"id":4,"x":4}\n');
  const pushed = { where: "id != 9007199254740993", columns: "id" };

  const all = await readAll(files("*.part.jsonl", pushed));
  expect(all.answers.map(({ rows }) => rows)).toEqual([[{ id: 1 }], [{ id: 3 }, { id: 4 }]]);

  const limited = await readAll(files("*.part.jsonl", { ...pushed, limit: "2" }));
  expect(limited.answers.map(({ rows }) => rows)).toEqual([[{ id: 1 }, { id: 3 }]]);
});

it("ends a read that fails with an error, never with a result", async () => {
  writeFileSync(join(folder.path, "wide.jsonl"), `{"id":1}\n{"id":1${"0".repeat(40)}}\n`);
  const [answer] = (await readAll(files("wide.jsonl"))).answers;

  expect(answer).toMatchObject({
    result: undefined,
    error: { message: expect.stringContaining('Row 2, column "id"') },
  });
});

it("does not take rows that were cut short for a whole task", async () => {
  const target = files("cut/");
  const { result: job } = await ask({ command: "begin", ...target, schema: ID, mode: "append" });
  const write = { command: "write", ...target, schema: ID, job, task: "0" };
  const whole = await ipc([{ id: 1 }, { id: 2 }]);

  expect((await ask(write, whole.subarray(0, -8))).error).toMatchObject({ code: "corrupt_input" });

  const { result } = await ask(write, whole);
  await ask({ command: "commit", ...target, job, outcomes: [result.outcome] });
  expect(await rowsOf("cut")).toEqual([{ id: 1 }, { id: 2 }]);
});

it("writes a column back as it was read, until the job changes its type", async () => {
  writeFileSync(join(folder.path, "open.jsonl"), '{"mixed":1,"rare":true}\n{"mixed":"1"}\n');
  const { schema, rows } = await readAll(files("open.jsonl"));
  expect(rows).toEqual([
    { mixed: "1", rare: true },
    { mixed: '"1"', rare: null },
  ]);

  await writeAll(files("same/", { format: "jsonl" }), schema, rows);
  expect(await rowsOf("same")).toEqual([{ mixed: 1, rare: true }, { mixed: "1" }]);

  expect((await readAll({ ...files("open.jsonl"), schema })).rows).toEqual(rows);

  const changed: SparkStruct = {
    ...schema,
    fields: schema.fields.map((field) => ({ ...field, type: "long" })),
  };
  await writeAll(files("changed/", { format: "jsonl" }), changed, [{ mixed: 5, rare: null }]);
  expect(await rowsOf("changed")).toEqual([{ mixed: 5, rare: null }]);
});

it("warns of an option that qdrant-spark ignores, and keeps the key out of jobs and plans", async () => {
  const target = collection("lenient", {
    create_collection: "true",
    id_field: "id",
    batchsiz: "5",
    page_size: "7",
  });
  const { job, warnings } = await writeAll(target, ID, [{ id: 7 }]);
  const { rows, plan } = await readAll(target);

  expect(warnings).toEqual(['Option "batchsiz" is unknown, and ignored. Did you mean "batch_size"?']);
  expect(rows).toMatchObject([{ id: 7 }]);
  expect(stringifyJson([job, plan])).not.toContain(SECRET);
});

it("says when a task has too many ids to compare, and compares them all in a strict job", async () => {
  const rows = Array.from({ length: MOST_IDS + 2 }, (_, at) => ({ id: (at % (MOST_IDS + 1)) * 2 }));
  const commit = async (strict: boolean) => {
    const target = collection(`scattered-${strict}`, { create_collection: "true", id_field: "id", strict });
    return (await writeAll(target, ID, rows)).committed;
  };

  expect((await commit(false)).warnings).toEqual([expect.stringContaining('unless the option "strict"')]);
  expect((await commit(true)).error?.message).toContain("such as 0, were merged");
});

it("does not let an overwrite pass for one of only the rows that the option where shows", async () => {
  const target = collection("hidden", { create_collection: "true", where: "id > 1" });
  const overwrite = { command: "begin", ...target, schema: ID, mode: "overwrite" };
  const problem = expect.stringContaining("also removes the rows that it hides");

  const ofCatalog = await ask({ ...overwrite, table: { namespace: ["default"], name: "hidden" } });
  expect(ofCatalog.error).toEqual({ code: "invalid_option", message: problem });
  expect((await ask(overwrite)).warnings).toEqual([problem]);
});

it("gives every micro-batch of an appending stream the same job id, and no other job", async () => {
  const idOf = async (checkpointlocation: string, mode: string, streaming: boolean) => {
    const request = {
      command: "begin",
      ...files("stream/", { checkpointlocation }),
      schema: ID,
      mode,
      streaming,
    };
    return JSON.parse((await ask(request)).result).job.id;
  };

  const ids = [];
  for (const round of [1, 2]) {
    ids.push(await idOf("a", "append", true), await idOf(`b${round}`, "append", true));
    ids.push(await idOf("a", "overwrite", true), await idOf("a", "append", false));
  }
  expect(ids[4]).toBe(ids[0]);
  expect(new Set(ids).size).toBe(7);
});

it("fails when records end before their end marker", async () => {
  const options = {
    endpoint: qdrant.httpUrl,
    collection: "records",
    api_key: SECRET,
    create_collection: true,
  };
  const record = '{"id":1,"vector":[1,2]}\n';

  const request = { command: "call", format: "spark-fuse-qdrant", name: "write_points", options };
  const [cut] = await converse(toLine(request), input(Buffer.from(record), { whole: false }));
  expect(cut.error).toMatchObject({ code: "corrupt_input" });
  expect((await ask(request, Buffer.from(record))).result).toBe(1);
});

it.each([
  `{"options":{"api_key":"${SECRET}" `,
  '{"command":"constructor"}',
  `{"command":"plan","format":"spark-fuse-qdrant","options":{"spark.fuse.qdrant.config":"{'api_key': '${SECRET}'}"}}`,
  `{"command":"plan","format":"spark-fuse-qdrant","options":{"spark.fuse.qdrant.config":"{\\"api_key\\": ${SECRET}}"}}`,
])("refuses a malformed request without quoting it: %#", async (request) => {
  const { error } = await ask(request);

  expect(error).toMatchObject({ code: expect.stringMatching(/^(unsupported|invalid_option)$/) });
  expect(JSON.stringify(error)).not.toContain(SECRET.slice(0, 5));
});

it("serves the next request after one that failed in mid-input, and after one that was cancelled", async () => {
  const target = files("reused/");
  const { result: job } = await ask({ command: "begin", ...target, schema: ID, mode: "append" });
  const write = toLine({ command: "write", ...target, job, task: "0" });
  const rows = await ipc([{ id: 1 }]);

  const answers = await converse(
    ...[write, input(Buffer.alloc(16, 255), { whole: false }), input(rows)],
    ...[write, input(rows, { whole: false }), toLine({ cancel: true })],
    ...[write, input(rows)],
  );
  expect(answers.map(({ error, result }) => error?.code ?? result.written)).toEqual([
    "corrupt_input",
    "aborted",
    1,
  ]);
});

it("refuses the request of a driver that has another version", async () => {
  const { error } = await ask({ command: "plan", ...files("any.jsonl"), version: "0.0.1" });
  expect(error).toMatchObject({
    code: "unsupported",
    message: expect.stringContaining("driver has vecferry 0.0.1"),
  });
});

it.each([
  ["Europe/Berlin", "2024-07-01 12:00:00", "2024-07-01T10:00:00Z"],
  ["Europe/Berlin", "2024-03-31 02:30:00", "2024-03-31T01:30:00Z"],
  ["Europe/Berlin", "2024-10-27 02:30:00", "2024-10-27T00:30:00Z"],
  ["GMT-03:30", "2024-07-01", "2024-07-01T03:30:00Z"],
  ["Asia/Tokyo", "2024-07-01 12:00:00+01:00", "2024-07-01 12:00:00+01:00"],
])("reads a time in the zone %s as Java does: %s", (zone, value, moment) => {
  const schema = fromSparkSchema({ type: "struct", fields: [{ name: "at", type: "timestamp" }] });
  expect(inZone({ op: "<", column: "at", value }, schema, zone)).toEqual({
    op: "<",
    column: "at",
    value: moment,
  });
});
