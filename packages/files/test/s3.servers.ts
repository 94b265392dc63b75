import { createHash, randomUUID } from "node:crypto";
import { S3 } from "@aws-sdk/client-s3";
import { buildBatch, inferSchema, readRows, scan } from "@vecferry/core";
import { conformanceCases, S3_SERVERS, type S3Server, startHttpProxy, startS3 } from "@vecferry/testkit";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { fileSink, fileSource, readSmallFile, writeFile, writeSmallFile } from "../src/index.ts";
import { S3Connection } from "../src/remote/s3-connection.ts";
import { copyObject } from "../src/remote/s3-copy.ts";
import { rowsOf, saved } from "./scratch.ts";

const MIB = 1024 * 1024;
const ROWS = [{ id: 1 }, { id: 2 }];
const SCHEMA = inferSchema(ROWS);

/** Rows of about 64 KiB that do not compress. */
const largeRows = (count: number) =>
  Array.from({ length: count }, (_, id) => ({
    id,
    text: createHash("shake256", { outputLength: 48 * 1024 })
      .update(String(id))
      .digest("base64"),
  }));

describe.each(S3_SERVERS)("on %s", (kind) => {
  let server: S3Server;
  let client: S3;

  beforeAll(async () => {
    server = await startS3(kind);
    for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
    vi.stubEnv("AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED", "true");
    client = new S3({ forcePathStyle: true, requestChecksumCalculation: "WHEN_REQUIRED" });
  });
  afterAll(() => server?.stop());

  /** A new prefix, and what the server itself says is under it. */
  function place() {
    const Prefix = `${randomUUID()}/`;
    const Bucket = server.bucket;
    return {
      url: (name: string) => `s3://${Bucket}/${Prefix}${name}`,
      put: (name: string, Body: string | Buffer) => client.putObject({ Bucket, Key: Prefix + name, Body }),
      async keys() {
        const { Contents = [] } = await client.listObjectsV2({ Bucket, Prefix });
        return Contents.map(({ Key }) => Key.slice(Prefix.length));
      },
      async uploads() {
        const listing = await client.listMultipartUploads({ Bucket, Prefix }).catch((error) => {
          // rclone answers so until the bucket has had an upload.
          if (error.name !== "NoSuchUpload") throw error;
        });
        return (listing?.Uploads ?? []).map(({ Key }) => Key).filter((key) => key.startsWith(Prefix));
      },
    };
  }

  async function behindProxy() {
    const proxy = await startHttpProxy(server.endpoint);
    onTestFinished(() => proxy.close());
    return { proxy, options: { ...server.options, endpoint: proxy.url, backoff_factor: 0 } };
  }

  describe.each(kind === "rclone" ? ["parts/"] : ["films.parquet"])("conformance of %s", (name) => {
    const cases = conformanceCases({
      lacks: name.endsWith("/") ? [] : ["append"],
      secrets: ["test-secret-for-loopback"],
      createTarget() {
        const { url, keys, uploads } = place();
        const options = { ...server.options, path: url(name) };
        return {
          source: () => fileSource({ ...options, partitions: 3 }),
          sink: () => fileSink(options),
          leftovers: async () => [
            ...(await keys()).filter((key) => /(^|\/)(\.|_staging|_committing)/.test(key)),
            ...(await uploads()),
          ],
        };
      },
    });
    for (const { name, run } of cases) it(name, run);
  });

  it.each(["a b+c%20é#?.parquet", "large.jsonl"])("uploads %s in parts, and replaces it", async (name) => {
    const { url, keys } = place();
    const rows = largeRows(180);

    await writeFile(url(name), rows, { part_size: 5 * MIB });
    expect(await rowsOf(url(name))).toEqual(rows);
    await expect(writeFile(url(name), ROWS)).rejects.toMatchObject({ code: "already_exists" });

    await writeFile(url(name), ROWS, { mode: "overwrite" });
    expect([await rowsOf(url(name)), await keys()]).toEqual([ROWS, [name]]);
  });

  it.each(["a.jsonl", "parts/"])("leaves no object and no upload of %s when a job fails", async (name) => {
    const { url, keys, uploads } = place();
    let begun: string[] = [];
    async function* failing() {
      for (const row of largeRows(300)) yield buildBatch(inferSchema([row]), [row]);
      begun = await uploads();
      throw new Error("the source broke");
    }

    const options = { format: "jsonl", part_size: 5 * MIB };
    await expect(writeFile(url(name), failing(), options)).rejects.toThrow("the source broke");
    expect(begun).toHaveLength(1);
    expect([await keys(), await uploads()]).toEqual([[], []]);
  });

  it("does not replace an object that appeared while the job ran", async () => {
    const { url, put } = place();
    const sink = fileSink({ path: url("a.jsonl") });
    const job = await sink.begin(SCHEMA);
    await put("a.jsonl", '{"id":7}\n');

    await expect(sink.commit(job, [])).rejects.toMatchObject({ code: "already_exists" });
    await sink.abort(job);
    expect(await rowsOf(url("a.jsonl"))).toEqual([{ id: 7 }]);
  });

  it("reads a prefix or a glob, with folders as columns, and not a longer name", async () => {
    const { url, put } = place();
    await put("data/year=2024/a.jsonl", '{"id":1}\n');
    await put("data/year=2025/b.jsonl", '{"id":2}\n');
    await put("data/_SUCCESS", "");
    await put("data2/c.jsonl", '{"id":3}\n');

    const both = [
      { id: 1, year: 2024 },
      { id: 2, year: 2025 },
    ];
    for (const name of ["data", "data/", "data/*", "data/*/*.jsonl", "data/**/*.jsonl"]) {
      expect(await rowsOf(url(name)), name).toEqual(both);
    }
    await expect(rowsOf(url("dat"))).rejects.toMatchObject({ code: "not_found" });
    await expect(rowsOf(url("data/*.csv"))).rejects.toThrow("no file matches");
  });

  it("fails when an object changes during a read, even to the same size", async () => {
    const { url, put } = place();
    await put("a.jsonl", '{"id":1}\n');
    const source = fileSource({ path: url("a.jsonl") });
    const { splits } = await source.plan();
    await put("a.jsonl", '{"id":2}\n');

    await expect(source.read(splits[0])[Symbol.asyncIterator]().next()).rejects.toMatchObject({
      code: "mismatch",
    });
  });

  it("keeps a small file", async () => {
    const { url } = place();
    expect(await readSmallFile(url("manifest.json"), server.options)).toBeUndefined();
    await writeSmallFile(url("manifest.json"), "é", server.options);
    expect(await readSmallFile(url("manifest.json"), server.options)).toBe("é");
  });

  if (kind === "moto") {
    it("copies a large object in parts", async () => {
      const { url, put } = place();
      const rows = largeRows(100);
      await put("a.jsonl", rows.map((row) => `${JSON.stringify(row)}\n`).join(""));

      await copyObject(new S3Connection(server.options), url("a.jsonl"), url("b.jsonl"), 5 * MIB);
      expect(await rowsOf(url("b.jsonl"))).toEqual(rows);
    });

    it("goes on from its offset after a broken or stalled download", async () => {
      const { url } = place();
      const rows = largeRows(40);
      await writeFile(url("a.jsonl"), rows);
      const { proxy, options } = await behindProxy();
      const source = fileSource({ ...options, path: url("a.jsonl"), timeout: 3 });
      const { splits } = await source.plan({ shape: "open" });

      const isLong = ({ headers }) => Number(/-(\d+)/.exec(headers.range ?? "")?.[1]) > MIB;
      proxy.arm({ kind: "cut", afterBytes: 500_000 }, { when: isLong });
      proxy.arm({ kind: "stall", afterBytes: 500_000 }, { when: isLong });
      proxy.requests.length = 0;

      const read = [];
      for await (const batch of source.read(splits[0])) read.push(...readRows(batch));
      expect(read).toEqual(rows);

      const starts = proxy.requests.filter(isLong).map(({ headers }) => Number(/\d+/.exec(headers.range)[0]));
      expect(starts).toEqual([0, expect.any(Number), expect.any(Number)]);
      expect(starts[2]).toBeGreaterThan(Math.max(starts[1], 400_000));
    });

    it("fetches only the wanted columns of a Parquet file", async () => {
      const { url } = place();
      await writeFile(url("a.parquet"), largeRows(100));
      const { proxy, options } = await behindProxy();

      expect(await rowsOf(url("a.parquet"), options, { columns: ["id"] })).toHaveLength(100);
      const ranges = proxy.requests.flatMap(({ headers }) => [/(\d+)-(\d+)/.exec(headers.range ?? "") ?? []]);
      const bytes = ranges.reduce((sum, [, start = 0, end = 0]) => sum + Number(end) - Number(start), 0);
      expect(bytes).toBeLessThan(MIB);
    });

    it.each([2, 100])(
      "succeeds when the answer that completes an upload of %i rows is lost",
      async (count) => {
        const { url } = place();
        const rows = largeRows(count);
        const { proxy, options } = await behindProxy();
        proxy.arm({ kind: "lose_reply" }, { when: ({ headers }) => headers["if-none-match"] === "*" });

        await writeFile(url("a.jsonl"), rows, { ...options, part_size: 5 * MIB });
        expect([proxy.struck, await rowsOf(url("a.jsonl"))]).toEqual([1, rows]);
      },
    );

    it("hides a folder until its commit has ended, and a second commit ends it", async () => {
      const { url } = place();
      await writeFile(url("parts/"), [{ id: 9 }]);
      const { proxy, options } = await behindProxy();
      const sink = fileSink({ ...options, path: url("parts/") });
      const job = await sink.begin(SCHEMA, "overwrite");
      const task = await sink.open(job, { id: "0" });
      await task.write(buildBatch(SCHEMA, ROWS));
      const results = [await task.commit()];
      expect(await rowsOf(url("parts/"))).toEqual([{ id: 9 }]);

      proxy.arm({ kind: "status", status: 403 }, { when: ({ method }) => method === "DELETE" });
      await expect(sink.commit(job, results)).rejects.toMatchObject({ code: "permission_denied" });
      for (const name of ["parts/", "parts/*.parquet"]) {
        await expect(rowsOf(url(name))).rejects.toThrow("stopped while committing");
      }

      await sink.commit(job, results);
      expect(await rowsOf(url("parts/"))).toEqual(ROWS);
    });
  }

  if (kind === "rclone") {
    it("names a bucket that does not exist", async () => {
      await expect(rowsOf("s3://nowhere/a.parquet")).rejects.toThrow("there is no such bucket");
    });

    it("lists more objects than one page holds", async () => {
      const { url, put } = place();
      const ids = Array.from({ length: 1010 }, (_, id) => id);
      for (let at = 0; at < ids.length; at += 50) {
        await Promise.all(
          ids.slice(at, at + 50).map((id) => put(`${id}.jsonl`, id % 1000 === 999 ? `{"id":${id}}` : "")),
        );
      }
      // Of all the keys, 999.jsonl is listed last.
      expect(await rowsOf(url(""))).toEqual([{ id: 999 }]);
    });

    it("refuses a wrong secret without repeating it", async () => {
      const options = { ...server.options, secret_access_key: "wrong-secret" };
      const error = await rowsOf(place().url("a.parquet"), options).catch((error) => error);
      expect(error.message).toContain("AWS_SECRET_ACCESS_KEY");
      expect(JSON.stringify([error.message, error.stack, error.cause])).not.toContain("wrong-secret");
    });

    it("takes its keys from a profile", async () => {
      const { url, put } = place();
      await put("a.jsonl", '{"id":1}\n');
      const { access_key_id, secret_access_key } = server.options;
      const profile = `[backup]\naws_access_key_id=${access_key_id}\naws_secret_access_key=${secret_access_key}\n`;
      vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", saved("credentials", profile));
      vi.stubEnv("AWS_SECRET_ACCESS_KEY", "wrong-secret");
      onTestFinished(() => {
        for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
      });

      const batches = scan(
        fileSource({ path: url("a.jsonl"), endpoint: server.endpoint, profile: "backup" }),
      );
      expect(readRows((await batches.next()).value)).toEqual([{ id: 1 }]);
      await batches.return();
    });
  }
});
