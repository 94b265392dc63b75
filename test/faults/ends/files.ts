import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as arrow from "apache-arrow";
import { parse as parseCsv } from "csv-parse/sync";
import { readParquet, Table, writeParquet } from "parquet-wasm";
import { normalise, OLD_ROWS, ROWS, type Row } from "../rows.ts";
import type { Format, Schedule } from "../schedule/schedule.ts";
import type { Target, TestStore } from "./test-store.ts";

interface Codec {
  encode(rows: readonly Row[]): string | Uint8Array;
  decode(bytes: Buffer): Record<string, unknown>[];
}

/** One follows each hundredth row. */
export const BAD_LINES = ROWS.filter(({ n }) => n % 100 === 0).map(({ n }) => `{"n": ${n}, cut`);

function toIpc(rows: readonly Row[], format: "file" | "stream"): Uint8Array {
  const column = (type: arrow.DataType, value: (row: Row) => unknown) =>
    arrow.vectorFromArray(rows.map(value), type);

  const table = new arrow.Table({
    id: column(new arrow.Int64(), ({ id }) => BigInt(id as number)),
    n: column(new arrow.Int64(), ({ n }) => BigInt(n)),
    title: column(new arrow.Utf8(), ({ title }) => title),
    score: column(new arrow.Float64(), ({ score }) => score),
    vector: column(
      new arrow.List(new arrow.Field("item", new arrow.Float32(), true)),
      ({ vector }) => vector,
    ),
  });
  return arrow.tableToIPC(table, format);
}

function fromIpc(bytes: Uint8Array): Record<string, unknown>[] {
  return Array.from(arrow.tableFromIPC(bytes), (row) => row.toJSON());
}

function csvLine(cells: unknown[]): string {
  const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
  const cell = (value: unknown) =>
    typeof value === "number" ? value : quoted(Array.isArray(value) ? `[${value}]` : String(value));
  return `${cells.map(cell).join(",")}\n`;
}

const CODECS: Record<Format, Codec> = {
  jsonl: {
    encode: (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join(""),
    decode: (bytes) => (bytes.toString().match(/.+/g) ?? []).map((line) => JSON.parse(line)),
  },
  csv: {
    encode: (rows) => [Object.keys(rows[0] ?? {}), ...rows.map(Object.values)].map(csvLine).join(""),
    decode: (bytes) => parseCsv(bytes, { columns: true }),
  },
  parquet: {
    encode: (rows) => writeParquet(Table.fromIPCStream(toIpc(rows, "stream"))),
    decode: (bytes) => fromIpc(readParquet(bytes).intoIPCStream()),
  },
  arrow: { encode: (rows) => toIpc(rows, "file"), decode: fromIpc },
};

export function fileSource({ formats, split, badLines }: Schedule, cwd: string): TestStore {
  const parts = split ? [ROWS.slice(0, 150), ROWS.slice(150, 400), ROWS.slice(400)] : [ROWS];
  mkdirSync(join(cwd, "source"));

  for (const [index, rows] of parts.entries()) {
    const clean = CODECS[formats.from].encode(rows);
    const spoil = (line: string, hundreds: string) => `${line}${BAD_LINES[Number(hundreds) - 1]}\n`;
    const content = badLines ? String(clean).replace(/.*"n":(\d)00,.*\n/g, spoil) : clean;
    writeFileSync(join(cwd, "source", `${index}.${formats.from}`), content);
  }
  return { locator: () => (split ? "source/" : `source/0.${formats.from}`), options: {} };
}

export function fileTarget({ formats: { to: format }, output, existing }: Schedule, cwd: string): Target {
  const folder = join(cwd, "target");
  const single = `rows.${format}`;
  const old = output === "folder" ? `part-old.${format}` : single;
  mkdirSync(folder);
  if (existing) writeFileSync(join(folder, old), CODECS[format].encode(OLD_ROWS));

  const entries = (hidden: boolean) =>
    (existsSync(folder) ? readdirSync(folder) : []).filter((name) => /^[._]/.test(name) === hidden);

  return {
    locator: () => ({ file: `target/${single}`, folder: "target/", stdout: "-" })[output],
    options: output === "folder" ? { format } : {},
    read: async () =>
      normalise(entries(false).flatMap((name) => CODECS[format].decode(readFileSync(join(folder, name))))),
    async removeNewRows() {
      for (const name of [...entries(false), ...entries(true)]) {
        if (!existing || name !== old) rmSync(join(folder, name), { recursive: true });
      }
    },
    leftovers: async () => entries(true).filter((name) => name !== "_SUCCESS"),
  };
}
