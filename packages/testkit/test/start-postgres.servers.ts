import { expect, it, onTestFinished } from "vitest";
import { startPostgres } from "../src/index.ts";

it("starts PostgreSQL with pgvector, and keeps its data over a restart", async () => {
  const server = await startPostgres({ settings: { timezone: "Asia/Kathmandu" } });
  onTestFinished(() => server.stop());
  await server.sql("CREATE EXTENSION vector; CREATE TABLE t AS SELECT '[1,2]'::vector AS v");

  await server.restart();
  expect(await server.sql("SELECT v, current_setting('timezone') FROM t")).toBe("[1,2]|Asia/Kathmandu");
  await expect(server.sql("SELECT nothing")).rejects.toThrow(/does not exist/);
});
