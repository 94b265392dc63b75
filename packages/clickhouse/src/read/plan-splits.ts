import { fieldKind, optionError, parseTimestamp, type ScanRequest } from "@vecferry/core";
import { DataType } from "apache-arrow";
import { isMergeTree } from "../catalog/engines.ts";
import { dependsOnlyOn, keyParts } from "../catalog/table-definition.ts";
import { clickhouseNotices } from "../notices.ts";
import { quoteName, quoteText } from "../sql-text.ts";
import type { Column } from "../types/column.ts";
import { layoutColumns } from "../types/layout.ts";
import type { Merging } from "./merging-read.ts";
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
  merging: Merging,
  { onNotice, signal }: ScanRequest,
): Promise<Share[]> {
  const { partitionColumn, lowerBound, upperBound, numPartitions } = relation.config;
  const { table } = description;

  if (partitionColumn !== undefined) {
    if (numPartitions === undefined) throw optionError('Option "partitionColumn" needs "numPartitions".');
    const [column] = layoutColumns(description.layout([partitionColumn]), {});
    const isSteady =
      !merging.merges || merging.isFinal || dependsOnlyOn(quoteName(partitionColumn), merging.key ?? "");
    if (!isSteady && numPartitions > 1) {
      const message = `A merge can change "${partitionColumn}" between the reads of two splits, so rows may be missed or read twice. Split by a column of the sorting key, or set final=true.`;
      onNotice?.(clickhouseNotices.split_may_miss_rows(message));
    }
    return rangeShares(relation, column as Column, numPartitions, signal);
  }
  if ((lowerBound ?? upperBound) !== undefined) {
    throw optionError('The options "lowerBound" and "upperBound" need "partitionColumn".');
  }
  if (numPartitions !== undefined) return hashShares(description, merging, numPartitions);

  if (!table?.partitionBy || !isMergeTree(table.engine) || table.hasColumnGrants) return WHOLE;

  // FINAL also merges rows that lie in different partitions, unless the sorting key decides the partition.
  const crossesPartitions =
    merging.merges && merging.isFinal && !dependsOnlyOn(table.partitionBy, table.orderBy);
  return crossesPartitions ? WHOLE : partitionShares(relation.withoutFinal(), signal);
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

function hashShares(description: Description, { merges, isFinal, key }: Merging, count: number): Share[] {
  // A merge may change every column but those of the sorting key, and so move a row into a split that has been read.
  const byKey = key !== undefined && description.mayRead(key);
  if (count === 1 || (merges && !byKey && !isFinal)) return WHOLE;

  const hash = rowHash(byKey ? keyParts(key) : smallColumns(description));
  return Array.from({ length: count }, (_, at) => ({
    id: `hash ${at + 1} of ${count}`,
    condition: `${hash} % ${count} = ${at}`,
  }));
}

/** Every split reads the hashed columns whole, so these are a few small ones. */
function smallColumns(description: Description): string[] {
  const { columns } = description.layout(description.stored);
  const small = columns.filter(
    ({ type }) => !/Array|Map|Nested|JSON|Object|Function|Dynamic|Variant/.test(type),
  );
  return (small.length > 0 ? small.slice(0, 3) : columns.slice(0, 1)).map(({ name }) => quoteName(name));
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
