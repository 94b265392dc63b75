import {
  batchOfCells,
  type Cell,
  optionError,
  type StatementResult,
  textField,
  vectors,
} from "@vecferry/core/connector";
import * as arrow from "apache-arrow";
import pg from "pg";
import type { Database } from "../connection/database.ts";
import { AS_TEXT, type Session } from "../connection/session.ts";
import { streamResults } from "../connection/stream-results.ts";

const BATCH_ROWS = 1000;

type TextRow = (string | null)[];
type TextRows = { fields: pg.FieldDef[]; rows: TextRow[] };
type TextParser = [field: arrow.Field, parse: (text: string) => Cell];

const fieldOf = (type: arrow.DataType) => new arrow.Field("", type, true);
const TEXT: TextParser = [fieldOf(new arrow.Utf8()), String];
const JSON_TEXT: TextParser = [textField("", "json"), String];
const VECTOR: TextParser = [
  fieldOf(new arrow.List(new arrow.Field("item", new arrow.Float32(), true))),
  (text) => vectors.dense(text),
];

/** The types that a result keeps, by their names in the catalog. Any other is the text that the server prints. */
const PARSERS: Record<string, TextParser> = {
  bool: [fieldOf(new arrow.Bool()), (text) => text === "t"],
  int2: [fieldOf(new arrow.Int16()), Number],
  int4: [fieldOf(new arrow.Int32()), Number],
  int8: [fieldOf(new arrow.Int64()), BigInt],
  float4: [fieldOf(new arrow.Float32()), Number],
  float8: [fieldOf(new arrow.Float64()), Number],
  json: JSON_TEXT,
  jsonb: JSON_TEXT,
  vector: VECTOR,
  halfvec: VECTOR,
};

const KNOWN_TYPES = `
  SELECT oid::bigint, typname AS name FROM pg_type
  WHERE typname = ANY ($1) AND typtype = 'b' AND (typnamespace = 'pg_catalog'::regnamespace OR typname IN ('vector', 'halfvec'))`;

/**
 * Runs one statement as `psql` would: outside a transaction, so that VACUUM and CREATE INDEX CONCURRENTLY work, and
 * never a second time. Its rows are streamed.
 */
export async function runStatement(
  database: Database,
  statement: string,
  params: Readonly<Record<string, string>>,
  signal: AbortSignal | undefined,
): Promise<StatementResult | undefined> {
  const values = Object.keys(params).map((_, at) => params[at + 1]);
  if (values.includes(undefined))
    throw optionError("PostgreSQL's parameters are $1, $2 and so on. Name them 1, 2 and so on.");

  const session = await database.retry(signal, () => database.connect(signal));
  try {
    for (const setting of database.userSettings("session")) await session.run(setting);
    const types = await session.rows<{ oid: number; name: string }>(KNOWN_TYPES, [Object.keys(PARSERS)]);

    const pieces = streamRows(session, statement, values as string[]);
    const first = (await pieces.next()).value as TextRows;
    if (first.fields.length > 0) return toResult(session, types, first, pieces);

    for await (const _ of pieces);
    await session.close();
    return undefined;
  } catch (error) {
    await session.close();
    throw error;
  }
}

function streamRows(session: Session, text: string, values: string[]): AsyncGenerator<TextRows> {
  // The extended protocol takes only one statement, so that there is only one result.
  const query = new pg.Query({
    text,
    values,
    rowMode: "array",
    queryMode: "extended",
    types: AS_TEXT,
  } as pg.QueryConfig);
  let rows: TextRow[] = [];

  return streamResults<TextRows>(
    session,
    (queue) => {
      query.on("row", (row: TextRow, result) => {
        if (rows.push(row) < BATCH_ROWS) return;
        queue.push({ fields: result?.fields ?? [], rows });
        rows = [];
      });
      query.on("end", ({ fields }) => {
        queue.push({ fields, rows });
        queue.end();
      });
      query.on("error", queue.fail);

      // `pg` would drop the rows of a COPY TO STDOUT without a word.
      const refuse = () => {
        queue.fail(optionError("COPY cannot use this command's input or output. Use vecferry copy instead."));
        session.interrupt();
      };
      Object.assign(query, { handleCopyData: refuse, handleCopyInResponse: refuse });
      session.client.query(query);
    },
    { patient: true },
  );
}

function toResult(
  session: Session,
  types: { oid: number; name: string }[],
  first: TextRows,
  rest: AsyncGenerator<TextRows>,
): StatementResult {
  const parsers = first.fields.map(
    ({ dataTypeID }) => PARSERS[types.find(({ oid }) => oid === dataTypeID)?.name ?? ""] ?? TEXT,
  );

  // A row is an object, which would keep only one of two columns with the same name.
  const names: string[] = [];
  for (const { name } of first.fields) {
    let free = name;
    for (let copy = 2; names.includes(free); copy++) free = `${name}_${copy}`;
    names.push(free);
  }
  const schema = new arrow.Schema(parsers.map(([field], at) => field.clone({ name: names[at] })));

  const toBatch = ({ rows }: TextRows) => {
    const cells = rows.map((row) =>
      row.map((text, at) => (text === null ? null : (parsers[at] as TextParser)[1](text))),
    );
    return batchOfCells(schema, cells);
  };

  async function* batches(): AsyncGenerator<arrow.RecordBatch> {
    try {
      yield toBatch(first);
      for await (const piece of rest) yield toBatch(piece);
    } finally {
      await rest.return(undefined);
      await session.close();
    }
  }
  return { schema, batches: batches() };
}
