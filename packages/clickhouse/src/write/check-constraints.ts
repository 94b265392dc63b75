// The server refuses a whole insert for one row that fails a CHECK. So it is asked beforehand which rows would.
import { randomUUID } from "node:crypto";
import { makeBatch, VecferryError, valueError, writeIpc } from "@vecferry/core";
import { type Data, Field, makeData, Schema, Uint8, Uint32 } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { type Connection, textRows } from "../client/connection.ts";
import { namesIn, quoteName, splitOutside, unquote } from "../sql-text.ts";
import type { Column } from "../types/column.ts";
import type { EncodedBatch } from "./encode-batch.ts";
import { wireField } from "./slots.ts";
import { lengthRule, type VectorRule } from "./vector-rules.ts";
import { concat } from "./wire-data.ts";

/** The constraint by which a staging table takes only rows that meet `overwrite_where`. */
export const CONDITION_CONSTRAINT = "vecferry_overwrite_where";

export interface Constraints {
  checks: { name: string; expression: string }[];
  /** The columns that the checks need, directly or through a default. */
  columns: { name: string; type: string; defaultExpression: string }[];
}

/** The CHECK constraints of some tables: those that are only a vector's length, and those for the server. */
export function findConstraints(
  tables: readonly Table[],
  written: readonly Column[],
): { rules: VectorRule[]; constraints?: Constraints } {
  const rules: VectorRule[] = [];
  const checks: Constraints["checks"] = [];

  for (const element of new Set(tables.flatMap(({ definition }) => definition.elements))) {
    const [keyword, name = "", kind, ...words] = splitOutside(element, " ");
    if (keyword !== "CONSTRAINT" || kind !== "CHECK") continue;

    const check = { name: unquote(name), expression: words.join(" ") };
    const rule = lengthRule(check.name, check.expression, written);
    if (rule) rules.push(rule);
    else checks.push(check);
  }
  if (checks.length === 0) return { rules };

  const all = tables.flatMap(({ columns }) => columns);
  const names = new Set(checks.flatMap(({ expression }) => namesIn(expression)));
  const columns: Constraints["columns"] = [];
  for (const name of names) {
    const column = all.find((each) => each.name === name);
    if (!column) continue;
    columns.push({ name, type: column.type, defaultExpression: column.defaultExpression });
    for (const further of namesIn(column.defaultExpression)) names.add(further);
  }
  return { rules, constraints: { checks, columns } };
}

/**
 * Makes a function that adds to a batch's errors the rows that fail a constraint. It sends only the columns that the
 * constraints need, as a temporary table of one query, which takes no grant.
 */
export function constraintChecker(
  connection: Connection,
  { checks, columns: needed }: Constraints,
  columns: readonly Column[],
  signal: AbortSignal,
): (batch: EncodedBatch) => Promise<void> {
  let isUsable = true;

  return async (batch) => {
    if (!isUsable) return;
    const sent = new TemporaryTable(batch.rows);

    const definitions = needed.map(({ name, type, defaultExpression }) => {
      const at = columns.findIndex((column) => column.name === name);
      const fallback = `CAST(${defaultExpression || `defaultValueOfTypeName('${type.replace(/['\\]/g, "\\$&")}')`} AS ${type})`;
      if (at < 0) return `${fallback} AS ${quoteName(name)}`;

      const value = sent.add(wireField(columns[at] as Column), type, batch.columns[at] as Data);
      const flags = batch.defaults[at];
      const flag = flags && sent.add(new Field("", new Uint8()), "UInt8", flags);
      return `${flag ? `if(${flag}, ${fallback}, ${value})` : value} AS ${quoteName(name)}`;
    });

    const branches = checks.map(({ expression }, at) => `NOT ifNull(${expression}, 0), ${at}`);
    const sql = `${definitions.length > 0 ? `WITH ${definitions.join(", ")}` : ""}
      SELECT _vecferry_row AS _row, multiIf(${branches.join(", ")}, -1) AS _check FROM _vecferry_rows WHERE _check >= 0`;

    try {
      const failed = await connection.retry(() => sent.query(connection, sql, signal), signal);
      for (const { _row, _check } of failed)
        batch.reject(Number(_row), violation(checks[Number(_check)], columns));
    } catch (error) {
      // The insert itself still enforces a constraint that cannot be evaluated apart from its table.
      if (!(error instanceof VecferryError) || !["refused", "permission_denied"].includes(error.code))
        throw error;
      isUsable = false;
    }
  };
}

function violation(
  check: Constraints["checks"][number] | undefined,
  columns: readonly Column[],
): VecferryError {
  const named = columns.filter(({ name }) => namesIn(check?.expression ?? "").includes(name));
  const reason =
    check?.name === CONDITION_CONSTRAINT
      ? "the row does not meet overwrite_where, so it lies outside the rows being replaced"
      : `the row fails the table's constraint ${check?.name}: CHECK ${check?.expression}`;
  return valueError(reason, named.length === 1 ? named[0]?.field.name : undefined);
}

/** Columns that travel with a query as ClickHouse's "external data". The first one numbers the rows. */
class TemporaryTable {
  private readonly fields: Field[] = [];
  private readonly types: string[] = [];
  private readonly values: Data[] = [];

  constructor(private readonly rows: number) {
    const numbers = makeData({
      type: new Uint32(),
      data: Uint32Array.from({ length: rows }, (_, row) => row),
    });
    this.add(new Field("", new Uint32()), "UInt32", numbers, "_vecferry_row");
  }

  /** Returns the column's name. */
  add(field: Field, type: string, data: Data, name = `_vecferry_${this.fields.length}`): string {
    this.fields.push(field.clone({ name }));
    this.types.push(`${name} ${type}`);
    this.values.push(concat(field.type, [{ data, start: 0, end: this.rows }]));
    return name;
  }

  async query(connection: Connection, sql: string, signal: AbortSignal) {
    const boundary = randomUUID();
    const part = (name: string, more = "") =>
      `--${boundary}\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n`;
    const schema = new Schema(this.fields);
    const batch = makeBatch(schema, this.values, this.rows);
    const structure = this.types.join(", ");

    async function* body() {
      yield Buffer.from(part("_vecferry_rows", '; filename="rows"'));
      yield* writeIpc(schema, [batch]);
      yield Buffer.from(`\r\n--${boundary}--\r\n`);
    }

    const answer = await connection.send({
      sql,
      body: body(),
      headers: { "content-type": `multipart/form-data; boundary=${boundary}` },
      settings: { _vecferry_rows_format: "ArrowStream", _vecferry_rows_structure: structure },
      signal,
    });
    return textRows<"_row" | "_check">(answer);
  }
}
