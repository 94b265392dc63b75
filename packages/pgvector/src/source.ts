import { optionError, type Source } from "@vecferry/core/connector";
import { Database } from "./connection/database.ts";
import { postgresNotices } from "./notices.ts";
import { parseWithUrl, type SourceConfig, type SourceOptions, sourceOptionsSchema } from "./options.ts";
import { countRows, planRead, type Reader } from "./read/plan-read.ts";
import { describeSplit, readSplit } from "./read/read-split.ts";
import { describeRelation, type Subject, schemaOf } from "./read/relation.ts";
import { toPostgresSplit } from "./read/split.ts";
import { parseTableName, showTable } from "./sql-text.ts";
import { missingTableError } from "./url.ts";

const CHANGED_BEFORE_RESUME = postgresNotices.postgres_changed_before_resume(
  "The source table has changed since the job began. The job goes on after the keys that it has copied, so changes to those rows do not arrive; vecferry sync brings them over.",
);

/** A source that reads a table, a view or a query of PostgreSQL. */
export function pgvectorSource(options: SourceOptions): Source {
  const config = parseWithUrl(sourceOptionsSchema, options);
  return createSource({ database: new Database(config), config, subject: subjectOf(config) });
}

function subjectOf({ table, query }: SourceConfig): Subject {
  if (table !== undefined && query !== undefined)
    throw optionError('Name a table or give "query", but not both.');
  if (query !== undefined) return { query };
  if (table === undefined) throw missingTableError();
  return { table: parseTableName(table) };
}

function createSource(reader: Reader): Source {
  const { database, config, subject } = reader;

  return {
    name: "query" in subject ? `a query on ${database.url}` : `${database.url}/${showTable(subject.table)}`,

    schema: ({ signal } = {}) =>
      database.transaction("read", signal, async (session) =>
        schemaOf((await describeRelation(session, subject, config.text_columns)).columns),
      ),
    plan: (request = {}) => planRead(reader, request),
    count: (request = {}) => countRows(reader, request),

    async *read(split, options = {}) {
      yield* readSplit(reader, toPostgresSplit(split), options);
    },

    staged: (location) => createSource({ ...reader, subject: location as Subject }),

    async confirmResume({ splits: [first], changed }, { signal, onNotice } = {}) {
      if (first) {
        await database.transaction("read", signal, (session) =>
          describeSplit(reader, session, toPostgresSplit(first)),
        );
      }
      if (changed) onNotice?.(CHANGED_BEFORE_RESUME);
    },
  };
}
