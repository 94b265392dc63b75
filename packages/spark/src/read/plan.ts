import {
  type ColumnPath,
  childFields,
  decodeSchema,
  encodeSchema,
  type Filter,
  filterColumns,
  resolvePath,
  type ScanRequest,
  type SparkStruct,
  type SparkType,
  toSparkType,
} from "@vecferry/core";
import { DataType, type Field, Schema } from "apache-arrow";
import { isStruct, sameType } from "../schema/column-marks.ts";
import { pack, unpack } from "../worker/opaque.ts";
import type { Command } from "../worker/protocol.ts";
import { type Described, dataFrameSchema } from "./describe.ts";
import { toFilters } from "./predicates.ts";
import type { Partition, Scan } from "./scan.ts";
import { inAnyZone, inZone, needsZone } from "./session-zone.ts";
import { type SourceSettings, sourceSettings } from "./source-settings.ts";

/** Guesses for Spark's choice of a join. They are high, because a table that is too large to broadcast fails the job. */
const BYTES = { list: 4096, text: 256, other: 8 };

/** Plans a read: by the job's options, and by what Spark has pushed down if the request has `pushed`. */
export const plan: Command<"plan"> = async (request, { signal, onNotice }) => {
  const { pushed, zone } = request;
  const described = request.described === undefined ? undefined : unpack<Described>(request.described);
  const settings = await sourceSettings(request, described?.asked ?? request.schema, onNotice);
  const { side, options, asked } = settings;

  let knownSchema = described && decodeSchema(described.source);
  if (settings.filters.some((filter) => needsZone(filter))) {
    knownSchema ??= await (await side.open(options)).schema({ signal });
  }

  const { ready, later } = settleTimes(settings.filters, knownSchema, zone);
  const filters = [...ready, ...(described && pushed ? toFilters(described, pushed.predicates) : [])];
  const columns =
    pushed && knownSchema ? pushedColumns(pushed.schema, knownSchema, settings) : settings.columns;
  const limits = [settings.limit, pushed?.limit].filter((each) => each !== undefined);
  const limit = limits.length > 0 ? Math.min(...limits) : undefined;

  const scanRequest: ScanRequest = {
    columns: columns && [...columns, ...filterColumns(later)],
    filters,
    limit: later.length === 0 ? limit : undefined,
    knownSchema,
    signal,
    onNotice,
  };

  if (pushed && columns?.length === 0 && limit === undefined && later.length === 0) {
    const count = await (await side.open(options)).count?.(scanRequest);
    if (count !== undefined) {
      const scan: Scan = { planned: encodeSchema(new Schema()), filters: [], spark: pushed.schema };
      return answer(scan, [{ count }], count);
    }
  }

  const spreads = side.clusterOptions && limit === undefined;
  const source = await side.open(
    (spreads && (await side.clusterOptions?.(side.open, options, signal))) || options,
  );
  const planned = await source.plan(scanRequest);

  const scan: Scan = {
    planned: encodeSchema(planned.schema),
    filters: [...planned.filters, ...later],
    columns,
    limit,
    asked,
    spark: pushed?.schema ?? dataFrameSchema(planned.schema, settings),
  };

  // Tasks cannot share a count, so one task reads under the option `limit`. Spark needs at least one task.
  const together = settings.limit !== undefined || planned.splits.length === 0;
  const partitions = together ? [planned.splits] : planned.splits.map((split) => [split]);
  return answer(
    scan,
    partitions.map((splits) => ({ splits })),
    planned.estimatedRows,
  );
};

function answer(scan: Scan, partitions: Partition[], rows: number | undefined) {
  const bytes = rows === undefined ? undefined : rows * (BYTES.other + rowBytes(scan.spark));
  return { schema: scan.spark, scan: pack(scan), partitions: partitions.map(pack), rows, bytes };
}

function rowBytes(type: SparkType): number {
  if (isStruct(type)) return type.fields.reduce((sum, member) => sum + rowBytes(member.type), 0);
  if (typeof type === "object") return BYTES.list;
  return type === "string" || type === "binary" ? BYTES.text : BYTES.other;
}

/**
 * The wheel learns the session's zone only in a task. Until then the source gets filters that hold in any zone, and
 * the task applies the exact ones.
 */
function settleTimes(filters: Filter[], schema: Schema | undefined, zone: string | undefined) {
  if (!schema) return { ready: filters, later: [] };
  if (zone !== undefined) return { ready: filters.map((filter) => inZone(filter, schema, zone)), later: [] };

  return {
    ready: filters.flatMap((filter) => inAnyZone(filter, schema)),
    later: filters.filter((filter) => needsZone(filter, schema)),
  };
}

/** The paths of the columns and members that Spark needs, within those that the option `columns` leaves. */
function pushedColumns(needed: SparkStruct, schema: Schema, { columns = [] }: SourceSettings): ColumnPath[] {
  const chosen = columns.map((column) => resolvePath(column, schema));

  const pathsOf = (struct: SparkStruct, fields: readonly Field[], parent: string[]): (readonly string[])[] =>
    struct.fields.flatMap(({ name, type }) => {
      const path = [...parent, name];
      const field = fields.find((each) => each.name === name);

      const isPruned = field && DataType.isStruct(field.type) && !sameType(toSparkType(field), type);
      if (isPruned && isStruct(type) && type.fields.length > 0)
        return pathsOf(type, childFields(field.type), path);

      const inside = chosen.filter((each) => path.every((key, depth) => each[depth] === key));
      return inside.length > 0 ? inside : [path];
    });
  return pathsOf(needed, schema.fields, []);
}
