import { randomUUID } from "node:crypto";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { createBatchBuilder } from "@vecferry/core";
import { Field, type RecordBatch, Schema, Utf8 } from "apache-arrow";
import { type Connection, drain, type Request, type Result, readResult } from "../client/connection.ts";
import type { Answer } from "../client/exchange.ts";
import { INSERT_WISHES } from "../write/insert-settings.ts";

const COMMENTS = String.raw`(?:\s|--[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*`;
const SELECT = new RegExp(String.raw`^${COMMENTS}(?:\(|(?:SELECT|WITH|FROM)\b)`, "i");
const READS_ROWS = /\bSELECT\b/i;
const STORES_ROWS = new RegExp(String.raw`^${COMMENTS}(?:INSERT|CREATE|REPLACE)\b`, "i");
const OWN_FORMAT = /\bFORMAT\s+(?!FROM\b|AS\b)\w+\s*(?:SETTINGS\b[^;]*)?;?\s*$/i;

/** It can be read as a subquery, which lets its types be cast so that Arrow carries them exactly. */
export function isPlainSelect(sql: string): boolean {
  return SELECT.test(sql) && !OWN_FORMAT.test(sql);
}

/** Runs a user's statement once. Undefined if it has no result; a result in a text format is given line by line. */
export function runStatement(connection: Connection, request: Request): Promise<Result | undefined> {
  const attempt = async () => {
    if (READS_ROWS.test(request.sql)) {
      const cutting = await connection.cuttingSettings(request.settings, request.signal);
      if (STORES_ROWS.test(request.sql)) cutting.checkStoring();
      else cutting.check("query");
    }

    const answer = await connection.send({
      ...request,
      database: connection.endpoint.database,
      // A table that deduplicates would otherwise drop an INSERT that equals an earlier one.
      wishes: { ...INSERT_WISHES, insert_deduplication_token: randomUUID(), ...request.wishes },
    });

    if (answer.format === "ArrowStream") return readResult(answer);
    if (answer.format !== undefined) return { schema: LINES, batches: readLines(answer) };
    await drain(answer);
    answer.checkEnd(0);
  };
  return connection.once(attempt, "The statement may have run, so it was not sent again.", request.signal);
}

const LINES = new Schema([new Field("output", new Utf8())]);

async function* readLines(answer: Answer & { checkEnd(rows: number): void }): AsyncGenerator<RecordBatch> {
  const builder = createBatchBuilder(LINES);
  let lines = 0;
  try {
    for await (const output of createInterface({ input: Readable.from(answer.chunks) })) {
      builder.add({ output });
      lines++;
      if (builder.full) yield builder.flush();
    }
    if (builder.rows > 0) yield builder.flush();
  } catch (error) {
    throw await answer.explain(error);
  } finally {
    answer.close();
  }
  answer.checkEnd(lines);
}
