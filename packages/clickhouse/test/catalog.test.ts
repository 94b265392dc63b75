import { describe, expect, it } from "vitest";
import { clickhouseCatalog, clickhouseSink, clickhouseSource } from "../src/index.ts";
import { PASSWORD, useServer } from "./server.ts";

const server = useServer();
const catalogOf = (options = {}) => clickhouseCatalog({ ...server.login(), ...options });

describe("the catalog", () => {
  it("creates, lists and drops databases", async () => {
    const catalog = catalogOf();
    await catalog.createDatabase("shop");
    await catalog.createDatabase("shop", { if_not_exists: true });

    await expect(catalog.createDatabase("shop")).rejects.toMatchObject({ code: "already_exists" });
    expect(await catalog.listDatabases()).toContain("shop");

    await catalog.dropDatabase("shop");
    await catalog.dropDatabase("shop", { if_exists: true });
    await expect(catalog.listTables("shop")).rejects.toMatchObject({ code: "not_found" });
  });

  it("creates a table from a Spark schema with its flags, comments, keys and settings", async () => {
    const catalog = catalogOf();
    const fields = [
      { name: "id", type: "long", nullable: false, metadata: { comment: "it's the key" } },
      { name: "day", type: "date", nullable: false },
      { name: "note", type: "string", nullable: true },
    ];
    await catalog.createTable("events", {
      schema: { type: "struct", fields },
      engine: "ReplacingMergeTree()",
      order_by: "id, day",
      partition_by: "toYYYYMM(day)",
      comment: "what happened",
      "settings.index_granularity": "64",
    });

    expect(await catalog.describeTable("events")).toMatchObject({
      engine: "ReplacingMergeTree",
      engineFull: expect.stringContaining("index_granularity = 64"),
      orderBy: "id, day",
      partitionBy: "toYYYYMM(day)",
      comment: "what happened",
      columns: [
        { name: "id", type: "Int64", nullable: false, comment: "it's the key" },
        { name: "day", type: "Date32" },
        { name: "note", type: "Nullable(String)", nullable: true },
      ],
    });
    expect(await catalog.listTables()).toContainEqual({
      database: "default",
      name: "events",
      engine: "ReplacingMergeTree",
      rows: 0,
      comment: "what happened",
    });
  });

  it("inserts from a select, counts, deletes by predicate, truncates and drops", async () => {
    const [catalog, table] = [catalogOf(), server.newName()];
    await catalog.createTable(table, {
      columns: [
        { name: "id", type: "UInt8" },
        { name: "tag", type: "LowCardinality(String)", nullable: true },
      ],
    });

    const select = "SELECT number, ['50%', '50x', NULL][number % 3 + 1] FROM numbers({n:UInt8}) ORDER BY ALL";
    await catalog.insertSelect(table, select, { params: { n: 6 } });
    await catalog.insertSelect(table, select, { params: { n: 6 } });
    expect(await catalog.count(table)).toBe(12);

    await catalog.deleteWhere(table, [{ op: "ends_with", column: "tag", value: "%" }]);
    expect(await catalog.count(table, "tag IS NOT NULL")).toBe(4);
    await catalog.deleteWhere(table, "id = {id:UInt8}", { params: { id: 1 } });
    expect(await catalog.count(table, [{ op: "<", column: "id", value: 5 }])).toBe(4);

    await expect(catalog.deleteWhere(table, [])).rejects.toThrow("use truncateTable");
    await expect(catalog.deleteWhere(table, [{ op: "=", column: "id", value: "2" }])).rejects.toThrow(
      "no exact form",
    );
    await catalog.truncateTable(table);
    expect(await catalog.count(table)).toBe(0);

    await catalog.dropTable(table);
    await expect(catalog.describeTable(table)).rejects.toMatchObject({ code: "not_found" });
  });

  it("runs native SQL of every kind", async () => {
    const catalog = catalogOf();
    const params = { table: "native", at: new Date(1000) };

    expect(
      await catalog.query("CREATE TABLE {table:Identifier} (at DateTime) ORDER BY at", { params }),
    ).toBeUndefined();
    expect(await catalog.sql("INSERT INTO native VALUES ({at:DateTime}), (0)", { params })).toEqual([]);
    expect(
      await catalog.sql("/* newest */ SELECT at, toIPv4(1) AS ip FROM native ORDER BY at DESC;"),
    ).toEqual([
      { at: "1970-01-01T00:00:01Z", ip: "0.0.0.1" },
      { at: "1970-01-01T00:00:00Z", ip: "0.0.0.1" },
    ]);
    expect(await catalog.sql("SELECT count(), 1, 1 FROM native")).toEqual([{ "count()": 2, 1: 1 }]);
    expect(await catalog.sql("SHOW TABLES LIKE 'native'")).toEqual([{ name: "native" }]);
    expect(await catalog.sql("SELECT 1, 'a' FORMAT CSV")).toEqual([{ output: '1,"a"' }]);
    await expect(catalog.sql("SELEC 1")).rejects.toThrow("SYNTAX_ERROR");
  });

  it.each(["with space", "a.b", "back`tick", "quo'te\"s", "back\\slash\\", "100%", "{x:String}; -- é\n"])(
    "keeps the name %j a name",
    async (name) => {
      const target = { database: name, table: name };
      const catalog = catalogOf({ database: name });
      const rows = [1, 2].map((id) => ({ id, [name]: name.repeat(id), nested: { [name]: id } }));

      await server.write(rows, {
        ...target,
        create_table: true,
        partition_by: [name],
        order_by: ["id"],
        comment: name,
      });
      await server.write(rows, { ...target, mode: "overwrite" });

      expect(await server.read({ ...target, where: [{ op: "=", column: [name], value: name }] })).toEqual(
        rows.slice(0, 1),
      );
      expect(await catalog.listTables()).toMatchObject([{ name, rows: 2, comment: name }]);
      await catalog.dropDatabase(name);
    },
  );
});

describe("an address", () => {
  it.each([
    [{ url: "jdbc:ch://db.example/shop" }, "http://db.example:8123/shop"],
    [{ url: "jdbc:clickhouse:https://db.example" }, "https://db.example:8443/default"],
    [{ url: "jdbc:ch://db.example:9/shop?ssl=true&password=hidden" }, "https://db.example:9/shop"],
    [{ url: "https://me:hidden@db.example/", database: "shop" }, "https://db.example/shop"],
    [{ host: "::1", protocol: "https", http_port: "8443" }, "https://[::1]:8443/default"],
    [{ host: "db.example" }, "http://db.example:8123/default"],
  ])("%o is %s", (options, address) => {
    expect(clickhouseSource({ ...options, table: "t" }).name).toBe(`clickhouse+${address}/t`);
  });

  it("may hold the login", async () => {
    const url = server.control().url.replace("http://", `jdbc:ch://reader:${encodeURIComponent(PASSWORD)}@`);

    expect(
      await clickhouseCatalog({ url: `${url}/system` }).sql("SELECT user() AS u, database() AS d"),
    ).toEqual([{ u: "reader", d: "system" }]);
  });

  it.each([
    [{ table: "t" }, 'Give "url"'],
    [{ url: "db.example:8123", table: "t" }, "must be like http://host:8123"],
    [{ url: "http://db.example/shop/t" }, 'name the table in "table"'],
    [{ host: "http://db.example", table: "t" }, "bare host name"],
    [{ host: "h", table: "t", order: "id" }, 'Did you mean "order_by"?'],
    [{ host: "h", dbtable: "a.b.c" }, "must be table or database.table"],
  ])("%o is refused", (options, message) => {
    expect(() => clickhouseSink(options)).toThrow(message);
  });
});
