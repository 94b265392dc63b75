import { clickhouseCatalog } from "@vecferry/clickhouse";
import { resolveOptions } from "@vecferry/locator";
import type { Command } from "./protocol.ts";

export const sql: Command<"sql"> = ({ options: { params, ...connection }, sql: text }, { signal }) =>
  clickhouseCatalog({ ...resolveOptions(connection), signal }).sql(text, {
    params: params as Record<string, unknown>,
  });

export const tables: Command<"tables"> = async ({ options }, { signal }) => {
  const listed = await clickhouseCatalog({ ...resolveOptions(options), signal }).listTables();
  return listed.map(({ name }) => name);
};
