import { copy } from "@vecferry/pipeline";
import { memorySource, type ProxiedRequest, startForwardProxy } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { codes, type Fixture, isInsert, range } from "./fixture.ts";

export function valueCases(house: Fixture, version: "24.8" | "25.8" | "26.7"): void {
  const SORTED = "ENGINE = MergeTree ORDER BY id";
  const verified = (rows: object[], table: string) =>
    copy({
      from: memorySource(rows),
      to: house.sink({ table }),
      verify: house.source({ table }),
      on_warning() {},
    });

  it("reads a query's bare NULL and empty list", async () => {
    const { rows } = await house.read({
      query: "SELECT NULL AS nothing, [] AS empty, [NULL] AS nulls",
      ordered: true,
    });
    expect(rows).toEqual([{ nothing: null, empty: [], nulls: [null] }]);
  });

  describe("a column with a default", () => {
    const DEFAULTS = `(id UInt32, language String DEFAULT 'en', tags Array(String) DEFAULT ['none'], next UInt32 DEFAULT id + 1) ${SORTED}`;
    const given = [{ id: 1, language: "", tags: [], next: 0 }, { id: 2 }, { id: 3, language: "de" }];
    const stored = [
      given[0],
      { id: 2, language: "en", tags: ["none"], next: 3 },
      { id: 3, language: "de", tags: ["none"], next: 4 },
    ];

    it("gets it in a row that lacks the key", async () => {
      const table = await house.table(DEFAULTS);
      await house.write(given, { table });
      expect((await house.read({ table })).rows).toEqual(stored);
    });

    it("gets it in a copy, which verifies", async () => {
      const table = await house.table(DEFAULTS);
      expect((await verified(given, table)).verification?.ok).toBe(true);
      expect((await house.read({ table })).rows).toEqual(stored);
    });

    it("may be fed by an EPHEMERAL column in a load that verifies", async () => {
      const table = await house.table(
        `(id UInt32, raw String EPHEMERAL, size UInt32 DEFAULT length(raw)) ${SORTED}`,
      );
      const result = await verified([{ id: 1, raw: "abc" }], table);

      expect([result.verification?.ok, codes(result)]).toEqual([
        true,
        expect.arrayContaining(["column_not_verified"]),
      ]);
      expect(await house.sql(`SELECT size FROM ${table}`)).toBe("3");
    });
  });

  describe("a JSON column", () => {
    const jsonTable = (type: string) => house.table(`(id UInt32, data ${type}) ${SORTED}`);

    it("keeps numbers apart from text for a readonly user whose profile quotes them", async () => {
      const table = await jsonTable("JSON");
      const rows = [
        {
          id: 1,
          data: {
            year: 1979,
            text: "1979",
            day: "2024-03-05",
            big: 2n ** 63n,
            list: [1, 2],
            inner: { ratio: 0.1, flag: true },
            objects: [{ a: 1 }],
          },
        },
      ];

      await house.write(rows, { table });
      expect((await house.read({ table, user: "quoting" })).rows).toEqual(rows);
    });

    it("refuses a list whose booleans would become numbers", async () => {
      const { rejects } = await house.write([{ id: 1, data: { list: [true, 1] } }], {
        table: await jsonTable("JSON"),
      });
      expect(rejects).toMatchObject([{ row: 1, reason: expect.stringContaining("booleans") }]);
    });

    it("keeps the zone and the digits of typed paths", async () => {
      const table = await jsonTable(
        "JSON(at DateTime64(3, 'Asia/Tokyo'), seen DateTime, price Decimal(30, 10))",
      );
      const data = {
        at: "2024-03-05T10:20:30.123+02:00",
        seen: "2024-03-05T10:20:30Z",
        price: "12345678901234567890.0123456789",
      };

      await house.write([{ id: 1, data }], { table });
      expect((await house.read({ table, user: "quoting" })).rows).toEqual([
        { id: 1, data: { ...data, at: "2024-03-05T08:20:30.123Z" } },
      ]);
    });
  });

  describe("one row that the table refuses", () => {
    const rows = [
      [1, 2],
      [1, 2, 3],
      [3, 4],
    ].map((vector, id) => ({ id, vector: new Float32Array(vector) }));
    const RULES = [
      ["a CHECK of its length", "vector Array(Float32), CONSTRAINT size CHECK length(vector) = 2"],
      ["any other CHECK", "vector Array(Float32), CONSTRAINT sum CHECK arraySum(vector) != 6 AND id < 10"],
      [
        "a CHECK of a computed column",
        "vector Array(Float32), size UInt8 MATERIALIZED length(vector), CONSTRAINT two CHECK size = 2",
      ],
      // The builds of the older versions have neither.
      ...(version === "26.7"
        ? [
            [
              "a vector index",
              "vector Array(Float32), INDEX near vector TYPE vector_similarity('hnsw', 'L2Distance', 2)",
            ],
            ["a QBit", "vector QBit(Float32, 2)"],
          ]
        : []),
    ];

    it.each(RULES)("under %s is a reject that names it", async (_, columns) => {
      const table = await house.table(`(id UInt32, ${columns}) ${SORTED}`);
      expect(await house.write(rows, { table })).toMatchObject({ written: 2, rejects: [{ row: 2 }] });
      expect(await house.sql(`SELECT groupArray(id) FROM ${table}`)).toBe("[0,2]");
    });
  });

  describe("vector_index", () => {
    const rows = range(50).map((id) => ({ id, embedding: new Float32Array([id, 1, 0]) }));

    it.runIf(version === "26.7")(
      "makes a table that is searched by its index, also after an overwrite",
      async () => {
        const table = house.newName();
        await house.write(rows, { table, create_table: true, vector_index: { distance: "l2" } });
        await house.write(rows, { table, mode: "overwrite", order_by: "id % 7" });

        const search = `SELECT id FROM ${table} ORDER BY L2Distance(embedding, [20.1, 1, 0]) LIMIT 1`;
        expect(await house.sql(search)).toBe("20");
        expect(await house.sql(`EXPLAIN indexes = 1 ${search}`)).toContain("embedding_index");
      },
    );

    it.skipIf(version === "26.7")("is refused by a server that has no such index", async () => {
      const job = house.write(rows, { table: house.newName(), create_table: true, vector_index: true });
      await expect(job).rejects.toThrow("has no vector_similarity index");
    });
  });

  it("writes and reads through a proxy with a login", async () => {
    const proxy = await startForwardProxy({ login: "me:secret" });
    onTestFinished(() => proxy.close());
    const place = { table: house.newName(), proxy: proxy.url.replace("//", "//me:secret@") };

    await house.write([{ id: 1 }], { ...place, create_table: true });
    expect((await house.read(place)).rows).toEqual([{ id: 1 }]);
    expect(proxy.requests).toContainEqual(expect.stringContaining("query=INSERT"));
    await expect(house.read({ ...place, proxy: proxy.url })).rejects.toThrow("proxy");
  });

  describe("compression", () => {
    const rows = range(5000).map((id) => ({ id, text: "the same words ".repeat(20) }));

    it.each([
      ["auto", "elsewhere.test", true],
      ["auto", "127.0.0.1", false],
      ["zstd", "127.0.0.1", true],
      ["none", "elsewhere.test", false],
    ] as const)(
      "%s, with a server at %s, shrinks the rows both ways: %s",
      async (compression, host, isSmall) => {
        const fifthOfText = (rows.length * 300) / 5;
        // The forward proxy takes every host name for this machine.
        const [proxy, forward] = [await house.proxy(), await startForwardProxy()];
        onTestFinished(() => forward.close());
        const place = {
          url: proxy.url.replace("127.0.0.1", host),
          proxy: forward.url,
          table: house.newName(),
          compression,
        };

        await house.write(rows, { ...place, create_table: true });
        expect((await house.read(place)).rows).toEqual(rows);

        // The read's own request is sent once more, to see the size of its answer.
        const { path, headers, body } = proxy.requests.at(-1) as ProxiedRequest;
        const login = { authorization: String(headers.authorization) };
        const answer = await fetch(proxy.url + path, { method: "POST", headers: login, body: String(body) });

        const sizes = [proxy.requests.find(isInsert)?.body.length, (await answer.arrayBuffer()).byteLength];
        expect(sizes.map((size) => Number(size) < fifthOfText)).toEqual([isSmall, isSmall]);
      },
    );
  });
}
