import { expect, it, onTestFinished } from "vitest";
import { startClickHouse } from "../src/index.ts";

it("starts a ClickHouse with a password, a time zone and a read-only user, whose data outlives a crash", async () => {
  const server = await startClickHouse({ password: "s3cret <&>", timezone: "Asia/Kathmandu" });
  onTestFinished(() => server.stop());
  const as = (user: string, body: string) =>
    fetch(server.url, { method: "POST", body, headers: { authorization: `Basic ${btoa(user)}` } });

  await server.sql("CREATE TABLE kept ORDER BY n AS SELECT 7 AS n");
  await server.restart();

  expect(await server.sql("SELECT n, timezone() FROM kept")).toBe("7\tAsia/Kathmandu");
  expect(await (await as("writer:wrong", "SELECT 1")).text()).toContain("AUTHENTICATION_FAILED");
  expect(await (await as("reader:s3cret <&>", "DROP TABLE kept")).text()).toContain("READONLY");
});
