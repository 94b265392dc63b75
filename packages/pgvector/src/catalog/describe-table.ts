import type { Session } from "../connection/session.ts";
import { type QualifiedName, quoteTable, type TableName } from "../sql-text.ts";
import { describeTypes, type PostgresType } from "./describe-types.ts";

/** A column of a table or of a query's result. */
export interface Column {
  name: string;
  type: PostgresType;
  notNull: boolean;
  /** How many dimensions an array was declared with. PostgreSQL does not hold its values to that. */
  dimensions: number;
  /** Its collation holds texts equal only if their bytes are. */
  exactCollation: boolean;
}

export interface TableColumn extends Column {
  /** Its type as this database spells it. */
  typeText: string;
  /** The same for a cast, without a modifier that would cut a value. */
  cast: string;
  hasDefault: boolean;
  generated: boolean;
  /** The sequence of a serial or identity column, as SQL names it. */
  sequence: string | null;
  readable: boolean;
}

export interface UniqueKey {
  columns: string[];
  primary: boolean;
  /** A deferrable key cannot decide an upsert. */
  deferrable: boolean;
}

export interface Table extends QualifiedName {
  oid: number;
  /** It is a table, partitioned or not, and not a view or a foreign table. */
  isTable: boolean;
  /** Its rows are stored in this database, so counting them runs no query of a view or of another server. */
  isStored: boolean;
  isPartitioned: boolean;
  /** Other tables inherit from it, and its keys do not cover their rows. */
  hasChildren: boolean;
  /** Policies decide which rows this user may see and write. */
  rowSecurity: boolean;
  hasRules: boolean;
  /** Triggers see its rows before they are stored, and may change or skip them. */
  hasBeforeTriggers: boolean;
  /** The user may select from the whole table, and so from its system columns. */
  readable: boolean;
  /** Names the files of the table and its partitions. TRUNCATE and every rewrite change it. */
  files: string[];
  /** The pages of its rows, without the long values that are stored apart. */
  pages: number;
  bytes: number;
  estimatedRows: number | null;
  columns: TableColumn[];
  uniqueKeys: UniqueKey[];
}

/** The table that `$1` names, with its partitions and the tables that inherit from it. */
const FAMILY = `
  WITH RECURSIVE family (oid) AS (
    SELECT to_regclass($1)::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = family.oid
  )`;

const TABLE = `${FAMILY}
  SELECT c.oid::bigint, nspname AS schema, relname AS name,
    relkind IN ('r', 'p') AS "isTable", relkind = 'p' AS "isPartitioned",
    relkind = 'r' AND members > 1 AS "hasChildren", row_security_active(c.oid) AS "rowSecurity",
    EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid AND ev_type <> '1') AS "hasRules",
    EXISTS (
      SELECT FROM pg_trigger JOIN family ON tgrelid = family.oid
      WHERE tgtype & 3 = 3 AND tgtype & 20 <> 0 AND tgenabled <> 'D' -- for each row, before an insert or update
    ) AS "hasBeforeTriggers",
    has_table_privilege(c.oid, 'SELECT') AS readable, whole.*,
    (
      SELECT coalesce(json_agg(json_build_object(
        'primary', indisprimary, 'deferrable', NOT indimmediate,
        'columns', ARRAY(
          SELECT attname FROM unnest(indkey) WITH ORDINALITY part (attnum, position)
          JOIN pg_attribute a ON attrelid = c.oid AND a.attnum = part.attnum
          WHERE position <= indnkeyatts ORDER BY position
        )
      ) ORDER BY indexrelid), '[]')
      FROM pg_index WHERE indrelid = c.oid AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL
    ) AS "uniqueKeys"
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace, LATERAL (
    SELECT count(*) AS members, bool_and(m.relkind IN ('r', 'p', 'm')) AS "isStored",
      array_agg(m.oid || ':' || coalesce(pg_relation_filenode(m.oid), 0) ORDER BY m.oid) AS files,
      coalesce(sum(pg_relation_size(m.oid)), 0)::bigint / current_setting('block_size')::int AS pages,
      coalesce(sum(pg_table_size(m.oid)), 0) AS bytes,
      sum(m.reltuples::bigint) FILTER (WHERE m.reltuples > 0 AND m.relkind <> 'p') AS "estimatedRows"
    FROM family JOIN pg_class m USING (oid)
  ) whole
  WHERE c.oid = to_regclass($1) AND relkind IN ('r', 'p', 'v', 'm', 'f')`;

const COLUMNS = `
  SELECT attname AS name, atttypid::bigint AS oid, atttypmod AS modifier,
    format_type(atttypid, atttypmod) AS "typeText", format_type(atttypid, -1) AS cast,
    attnotnull AS "notNull", attndims AS dimensions, coalesce(collisdeterministic, true) AS "exactCollation",
    atthasdef OR attidentity <> '' OR typdefault IS NOT NULL AS "hasDefault", attgenerated <> '' AS generated,
    CASE WHEN atthasdef OR attidentity <> '' THEN pg_get_serial_sequence(attrelid::regclass::text, attname) END AS sequence,
    has_column_privilege(attrelid, attnum, 'SELECT') AS readable
  FROM pg_attribute JOIN pg_type t ON t.oid = atttypid LEFT JOIN pg_collation c ON c.oid = attcollation
  WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
  ORDER BY attnum`;

/** Describes a table or view, or gives undefined if there is none of that name. */
export async function describeTable(session: Session, name: TableName): Promise<Table | undefined> {
  const [table] = await session.rows<Omit<Table, "columns">>(TABLE, [quoteTable(name)]);
  if (!table) return undefined;

  const columns = await session.rows<TableColumn & { oid: number; modifier: number }>(COLUMNS, [table.oid]);
  const types = await describeTypes(session, columns);
  return { ...table, columns: columns.map((column, at) => ({ ...column, type: types[at] as PostgresType })) };
}

export function primaryKeyOf(table: Table): UniqueKey | undefined {
  return table.uniqueKeys.find(({ primary }) => primary);
}
