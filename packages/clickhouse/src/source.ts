import { type PlainJson, type ScanRequest, type Source, scan } from "@vecferry/core";
import { Connection } from "./client/connection.ts";
import { parseWithSettings, type SourceConfig, type SourceOptions, sourceOptionsSchema } from "./options.ts";
import { countOnServer, planScan } from "./read/plan-scan.ts";
import { readSplit, type SplitSpec } from "./read/read-split.ts";
import { Relation } from "./read/relation.ts";
import type { TableName } from "./sql-text.ts";
import { layoutColumns, layoutSchema } from "./types/layout.ts";

export interface ClickHouseSource extends Source {
  /** Counts on the server, unless a filter cannot be pushed down. */
  count(request?: Pick<ScanRequest, "filters" | "signal"> & { forCopy?: false }): Promise<number>;
  /** For a copy it is undefined wherever counting would mean reading the rows or running a query twice. */
  count(request?: ScanRequest): Promise<number | undefined>;
  staged(location: PlainJson): Source;
}

/** A table, a view or a query as a source. */
export function clickhouseSource(options: SourceOptions): ClickHouseSource {
  return createSource(parseWithSettings(sourceOptionsSchema, options));
}

/** `defaults` apply to every request. */
function createSource(config: SourceConfig, defaults: ScanRequest = {}): ClickHouseSource {
  const relation = new Relation(new Connection(config), config);

  async function count(given: ScanRequest = {}): Promise<number | undefined> {
    const { filters, forCopy, signal } = { ...given, ...defaults };
    if (forCopy) return countOnServer(relation, { filters, forCopy, signal });

    let rows = 0;
    for await (const batch of scan(source, { filters, signal, columns: [] })) rows += batch.numRows;
    return rows;
  }

  const source: ClickHouseSource = {
    name: relation.name,

    async schema({ signal } = {}) {
      const description = await relation.describe(signal);
      const layout = description.layout(description.stored);
      return layoutSchema(layout, layoutColumns(layout, config));
    },

    plan: (request = {}) => planScan(relation, { ...request, ...defaults }),

    read: (split, readOptions = {}) => readSplit(relation, split as unknown as SplitSpec, readOptions),

    count: count as ClickHouseSource["count"],

    staged(location) {
      const { database, table } = location as unknown as TableName;
      return createSource(
        { ...config, database, table, dbtable: undefined, query: undefined },
        { forCopy: true },
      );
    },
  };
  return source;
}
