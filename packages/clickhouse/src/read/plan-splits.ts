import { fieldKind, optionError, parseTimestamp } from "@vecferry/core";
import { DataType } from "apache-arrow";
import { isMergeTree } from "../catalog/describe-table.ts";
import { quoteName, quoteText } from "../sql-text.ts";
import type { Column } from "../types/column.ts";
import { layoutColumns } from "../types/layout.ts";
import type { Description, Relation } from "./relation.ts";

/** A share of a relation's rows. The shares of a plan cover each row once, later rows included. */
export interface Share {
  id: string;
  condition?: string;
}

const WHOLE: Share[] = [{ id: "all" }];

export async function planShares(
  relation: Relation,
  description: Description,
  signal?: AbortSignal,
): Promise<Share[]> {
  const { partitionColumn, lowerBound, upperBound, numPartitions, final, settings } = relation.config;
  const { table } = description;

  if (partitionColumn !== undefined) {
    if (numPartitions === undefined) throw optionError('Option "partitionColumn" needs "numPartitions".');
    const [column] = layoutColumns(description.layout([partitionColumn]), {});
    return rangeShares(relation, column as Column, numPartitions, signal);
  }
  if ((lowerBound ?? upperBound) !== undefined) {
    throw optionError('The options "lowerBound" and "upperBound" need "partitionColumn".');
  }
  if (numPartitions !== undefined) return hashShares(description, numPartitions);

  // FINAL also merges rows that lie in different partitions.
  const merges = final || (settings.final ?? "0") !== "0";
  return table?.partitionBy && isMergeTree(table.engine) && !merges
    ? partitionShares(relation, signal)
    : WHOLE;
}

async function partitionShares(relation: Relation, signal: AbortSignal | undefined): Promise<Share[]> {
  const request = await relation.select(
    "_partition_id",
    "GROUP BY _partition_id ORDER BY _partition_id",
    signal,
  );
  const ids = (await relation.connection.rows<"_partition_id">(request)).map((row) => row._partition_id);
  if (ids.length === 0) return WHOLE;

  return [
    ...ids.map((id) => ({ id: `partition ${id}`, condition: `_partition_id = ${quoteText(id)}` })),
    { id: "new partitions", condition: `_partition_id NOT IN (${ids.map(quoteText).join(", ")})` },
  ];
}

function hashShares(description: Description, count: number): Share[] {
  if (count === 1) return WHOLE;

  // Every split reads the hashed columns whole, so take a few small ones.
  const { columns } = description.layout(description.stored);
  const small = columns.filter(
    ({ type }) => !/Array|Map|Nested|JSON|Object|Function|Dynamic|Variant/.test(type),
  );
  const hashed = small.length > 0 ? small.slice(0, 3) : columns.slice(0, 1);

  const hash = rowHash(hashed.map(({ name }) => quoteName(name)));
  return Array.from({ length: count }, (_, at) => ({
    id: `hash ${at + 1} of ${count}`,
    condition: `${hash} % ${count} = ${at}`,
  }));
}

/** Hashes the values' bytes, since a hash function gives null for null. */
export function rowHash(expressions: readonly string[]): string {
  return `sipHash64(formatRow('RowBinary', ${expressions.join(", ")}))`;
}

async function rangeShares(
  relation: Relation,
  column: Column,
  count: number,
  signal: AbortSignal | undefined,
): Promise<Share[]> {
  const name = quoteName(column.name);
  const cut = cutter(column);
  let { lowerBound: lower, upperBound: upper } = relation.config;

  if (lower === undefined || upper === undefined) {
    const end = (aggregate: string) =>
      `toString(CAST(${aggregate}(${name}) AS ${column.readAs})) AS _${aggregate}`;
    const clauses = DataType.isFloat(column.field.type) ? `WHERE isFinite(${name})` : "";
    const [found] = await relation.connection.rows<"_min" | "_max">(
      await relation.select(`${end("min")}, ${end("max")}`, clauses, signal),
    );
    if (!found?._min) return WHOLE;
    [lower, upper] = [lower ?? found._min, upper ?? found._max];
  }

  const cuts = [...new Set(cut(lower, upper, count))];
  if (cuts.length === 0) return WHOLE;

  const unordered = DataType.isFloat(column.field.type) ? ` OR isNaN(${name})` : "";
  return [undefined, ...cuts].map((from, at) => {
    const [above, below] = [from && `${name} >= ${from}`, cuts[at] && `${name} < ${cuts[at]}`];
    return {
      id: `range ${at + 1} of ${cuts.length + 1}`,
      condition: above
        ? [above, below].filter(Boolean).join(" AND ")
        : `${below} OR ${name} IS NULL${unordered}`,
    };
  });
}

/** Gives, as SQL, the values that cut the span between two bounds into equal parts. */
type Cutter = (lower: string, upper: string, count: number) => string[];

function cutter({ field, sql }: Column): Cutter {
  const type: DataType = field.type;

  const evenly =
    (wanted: string, parse: (text: string) => bigint | undefined, toSql: (value: bigint) => string): Cutter =>
    (lower, upper, count) => {
      const [first, last] = [parse(lower), parse(upper)];
      if (first === undefined || last === undefined || first > last) {
        throw optionError(
          `For "${field.name}", lowerBound and upperBound must be ${wanted}, the smaller first.`,
        );
      }
      const cuts = Array.from(
        { length: count - 1 },
        (_, at) => first + ((last - first) * BigInt(at + 1)) / BigInt(count),
      );
      return cuts.filter((value) => value > first).map(toSql);
    };

  if (DataType.isInt(type) || fieldKind(field) === "integer") {
    const toSql = (value: bigint) =>
      BigInt.asIntN(64, value) === value
        ? String(value)
        : `${value < 0n ? "toInt256" : "toUInt256"}('${value}')`;
    return evenly("whole numbers", (text) => (/^-?\d+$/.test(text) ? BigInt(text) : undefined), toSql);
  }

  if (DataType.isDate(type) || DataType.isTimestamp(type)) {
    return evenly("dates or timestamps", parseTimestamp, (nanos) => {
      const [day, time] = new Date(Number(nanos / 1_000_000n)).toISOString().split(/[TZ]/);
      return DataType.isDate(type) ? `toDate32('${day}')` : `toDateTime64('${day} ${time}', 3, 'UTC')`;
    });
  }

  if (DataType.isFloat(type) || DataType.isDecimal(type)) {
    const billionths = (text: string) =>
      Number.isFinite(Number(text || Number.NaN) * 1e9) ? BigInt(Math.round(Number(text) * 1e9)) : undefined;
    return evenly("numbers", billionths, (value) => (Number(value) / 1e9).toExponential());
  }

  throw optionError(
    `Option "partitionColumn" must name a number, date or timestamp column; "${field.name}" is ${sql}.`,
  );
}
