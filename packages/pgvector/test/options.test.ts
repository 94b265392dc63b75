import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { connector, pgvectorSink, pgvectorSource } from "../src/index.ts";

it.each([
  ["postgres://host/db/films", { host: "host", port: 5432, database: "db", table: "films" }],
  [
    "PostgreSQL://me:p%40ss@[::1]:6543/db/app.films?sslmode=require",
    {
      host: "::1",
      port: 6543,
      user: "me",
      password: "p@ss",
      database: "db",
      table: "app.films",
      sslmode: "require",
    },
  ],
  ["postgres://%2Fvar%2Frun%2Fpostgresql/db", { host: "/var/run/postgresql", port: 5432, database: "db" }],
])("takes %s apart", (url, address) => {
  expect(connector.parseUrl(url)).toEqual(address);
});

it.each([
  "postgres://host/db/films?password=hunter2",
  "postgres://me:pw?hunter2@host/db",
  "postgres://me:hunter2@host/a/b/c",
])("refuses %s without repeating the password", (url) => {
  expect(() => connector.parseUrl(url)).toThrow(/^(?!.*hunter2)/);
});

it("knows a table by its place, whatever the user and the spelling", () => {
  const identify = (url) => connector.identify(connector.parseUrl(url));
  expect(identify("postgresql://a@HOST:5432/db/public.films")).toBe(identify("postgres://b@host/db/films"));
  expect(identify("postgres://host/db/Films")).not.toBe(identify("postgres://host/db/films"));
});

it("lets options win over the URL, and keeps the login out of the name", () => {
  const options = { url: "postgres://me:hunter2@host/db/films", PORT: "6543", table: "app.shows" };
  expect([pgvectorSource(options).name, pgvectorSink(options).name]).toEqual(
    Array(2).fill("postgres://host:6543/db/app.shows"),
  );
});

it.each([
  [{ table: "films" }, /"url" or "host"/],
  [{ url: "postgres://host/db" }, /No table is named/],
  [{ url: "postgres://host/db/a.b.c" }, /schema\.table/],
  [{ url: "postgres://host/db/films", query: "SELECT 1" }, /not both/],
  [{ url: "postgres://host/db/films?sslmode=yes" }, /sslmode/],
  [{ url: "postgres://host/db/films", settings: '{"a": {}}' }, /settings/],
])("refuses the options %j", (options, message) => {
  expect(() => pgvectorSource(options)).toThrow(message);
});

it("needs nothing of vecferry but the entry for authors of connectors", () => {
  const folder = new URL("../src/", import.meta.url);
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const imports = files.flatMap(
    (file) => readFileSync(new URL(file, folder), "utf8").match(/from "@vecferry\/[^"]*"/g) ?? [],
  );
  expect(new Set(imports)).toEqual(new Set(['from "@vecferry/core/connector"']));
});
