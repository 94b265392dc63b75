import { type ScanRequest, type Source, scan } from "@vecferry/core";
import { Connection } from "./client/connection.ts";
import { parseWithSettings, type SourceOptions, sourceOptionsSchema } from "./options.ts";
import { planScan } from "./read/plan-scan.ts";
import { readSplit, type SplitSpec } from "./read/read-split.ts";
import { Relation } from "./read/relation.ts";
import { layoutColumns, layoutSchema } from "./types/layout.ts";

export interface ClickHouseSource extends Source {
  /** Counts on the server, unless a filter cannot be pushed down. */
  count(request?: Pick<ScanRequest, "filters" | "signal">): Promise<number>;
}

/** A table, a view or a query as a source. */
export function clickhouseSource(options: SourceOptions): ClickHouseSource {
  const config = parseWithSettings(sourceOptionsSchema, options);
  const relation = new Relation(new Connection(config), config);

  const source: ClickHouseSource = {
    name: relation.name,

    async schema({ signal } = {}) {
      const description = await relation.describe(signal);
      const layout = description.layout(description.stored);
      return layoutSchema(layout, layoutColumns(layout, config));
    },

    plan: (request = {}) => planScan(relation, request),

    read: (split, readOptions = {}) => readSplit(relation, split as unknown as SplitSpec, readOptions),

    async count(request = {}) {
      let rows = 0;
      for await (const batch of scan(source, { ...request, columns: [] })) rows += batch.numRows;
      return rows;
    },
  };
  return source;
}
