import {
  type Filter,
  type Plan,
  resolvePath,
  type ScanRequest,
  VecferryError,
} from "@vecferry/core/connector";
import type { Database } from "../connection/database.ts";
import type { Session } from "../connection/session.ts";
import { postgresNotices } from "../notices.ts";
import type { SourceConfig } from "../options.ts";
import { showTable } from "../sql-text.ts";
import { divideRows } from "./divide-rows.ts";
import { type PushedFilters, pushFilters, testsOf } from "./push-filters.ts";
import {
  describeRelation,
  layoutDigest,
  type Relation,
  type SourceColumn,
  type Subject,
  schemaOf,
} from "./relation.ts";
import { holdSnapshot } from "./snapshot-holder.ts";
import { type PostgresSplit, SPLIT_VERSION, whereClause } from "./split.ts";

/** What a source is made of. */
export interface Reader {
  database: Database;
  config: SourceConfig;
  subject: Subject;
}

/** The types whose order in PostgreSQL is that of their values in our rows. */
const SORTED_TYPES = ["int2", "int4", "int8", "uuid"];

export async function planRead({ database, config, subject }: Reader, request: ScanRequest): Promise<Plan> {
  const { signal, onNotice } = request;

  const planned = await database.transaction("read", signal, async (session) => {
    const relation = await describeRelation(session, subject, config.text_columns);
    const { conditions, leftover } = await pushRequest(session, relation, request);
    const columns = wantedColumns(relation, request, leftover);
    const ordered = config.ordered && relation.key.length > 0;

    const limit = leftover.length === 0 ? request.limit : undefined;
    const shares =
      request.limit === undefined ? await divideRows(session, relation, config.partitions) : [[]];
    const changes = request.resumable && ordered ? await changeMarker(session, relation) : undefined;
    return { relation, conditions, leftover, columns, ordered, limit, shares, changes };
  });

  const { relation, conditions, leftover, columns, ordered, limit, shares, changes } = planned;
  const { table, key } = relation;
  if (table?.rowSecurity) {
    const message = `Row-level security applies to ${showTable(table)}, so only the rows that this user may see are read. To read all, use the table's owner or a role with BYPASSRLS.`;
    onNotice?.(postgresNotices.postgres_row_security(message));
  }

  const ids = shares.map((_, at) => String(at));
  const snapshot =
    shares.length > 1 ? await database.retry(signal, () => holdSnapshot(database, ids, signal)) : null;
  const layout = layoutDigest(relation, columns);
  const splits = shares.map(
    (share, at): PostgresSplit => ({
      id: String(at),
      version: SPLIT_VERSION,
      columns: columns.map(({ name }) => name),
      conditions: [...conditions, ...share],
      ordered,
      limit: limit === undefined || !Number.isFinite(limit) ? null : Math.max(0, Math.ceil(limit)),
      layout,
      snapshot,
    }),
  );

  const keyNames = key.map(({ name }) => name);
  const keyColumns = columns.filter(({ name }) => keyNames.includes(name));
  const hasKey = key.length > 0 && keyColumns.length === key.length;
  const isSorted =
    hasKey && ordered && keyColumns.every(({ type, asText }) => !asText && SORTED_TYPES.includes(type.name));

  return {
    schema: schemaOf(columns),
    splits,
    filters: leftover,
    pushed: conditions,
    estimatedRows: conditions.length === 0 ? (table?.estimatedRows ?? undefined) : undefined,
    fingerprint: changes && `${layout} ${changes}`,
    uniqueColumn: hasKey && key.length === 1 ? keyNames[0] : undefined,
    sortedBy: isSorted ? keyNames : undefined,
    narrowedBy: "query" in subject ? ["query"] : [],
  };
}

/** Counts the rows of a table. A view or query may cost as much to count as to read, so it is not counted. */
export async function countRows(
  { database, config, subject }: Reader,
  request: ScanRequest,
): Promise<number | undefined> {
  // A job with a limit may want a few rows of a huge table.
  if ("query" in subject || request.limit !== undefined) return undefined;

  return database.transaction("read", request.signal, async (session) => {
    const relation = await describeRelation(session, subject, config.text_columns);
    const { conditions, leftover } = await pushRequest(session, relation, request);
    if (!relation.table?.isStored || leftover.length > 0) return undefined;
    return session.value<number>(`(SELECT count(*) FROM ${relation.from}${whereClause(conditions)})`, [], {
      patient: true,
    });
  });
}

async function pushRequest(
  session: Session,
  relation: Relation,
  { filters = [] }: ScanRequest,
): Promise<PushedFilters> {
  if (filters.length === 0) return { conditions: [], leftover: [] };
  const unicode = await session.value<boolean>("current_setting('server_encoding') = 'UTF8'");
  return pushFilters(filters, relation.columns, unicode);
}

/** The columns that the request selects, and those that the consumer must test. */
function wantedColumns(
  { columns, table }: Relation,
  request: ScanRequest,
  leftover: Filter[],
): SourceColumn[] {
  const schema = schemaOf(columns);
  const paths = request.columns && [
    ...request.columns,
    ...leftover.flatMap(testsOf).map(({ column }) => column),
  ];
  const names = paths?.map((path) => resolvePath(path, schema)[0]);

  // For a name that is no column, the consumer's error lists the columns of the plan, so the plan has them all.
  const allKnown = names?.every((name) => columns.some((column) => column.name === name));
  if (names && !allKnown) return columns;
  const wanted = columns.filter(({ name }) => names?.includes(name) ?? true);

  const closed = table?.columns.filter(
    ({ name, readable }) => !readable && wanted.some((each) => each.name === name),
  );
  if (table && closed?.length) {
    const message = `This user may not read these columns of ${showTable(table)}: ${closed.map(({ name }) => name).join(", ")}. Grant SELECT on them, or select the others with --columns.`;
    throw new VecferryError("permission_denied", message);
  }
  return wanted;
}

/** Changes with any insert, update or delete, since each version of a row names the transaction that wrote it. */
function changeMarker(session: Session, { from, table }: Relation): Promise<string> {
  const writers = table?.readable ? "sum(xmin::text::bigint)" : "0";
  return session.value(`(SELECT concat(count(*), ' ', ${writers}) FROM ${from})`, [], { patient: true });
}
