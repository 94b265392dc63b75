import { isRecord, type Row } from "../../../values/value.ts";
import { expected } from "../../../values/value-error.ts";
import type { Point, PointId } from "../../point.ts";
import { inField } from "./in-field.ts";
import type { Mapping } from "./mapping.ts";
import type { MappingOptions } from "./mapping-options.ts";
import { createRowToPayload } from "./row-to-payload.ts";
import { createRowToVectors, type PointContext } from "./row-to-vectors.ts";
import { generateId, hashColumns, toId, toShardKey } from "./to-id.ts";

/** Turns a row into a point, or throws a value error that names the column. `number` seeds a generated id. */
export type RowToPoint = (row: Row, number: number, context: PointContext) => Point;

export function createRowToPoint(mapping: Mapping, options: MappingOptions, idSeed: string): RowToPoint {
  const writesPayload = options.operation !== "delete" && options.operation !== "update_vectors";
  const toVectors = createRowToVectors(mapping, options);
  const toPayload = createRowToPayload(mapping, options);
  const { id: idFields, idMode, shardKey } = mapping;

  function idOf(row: Row, number: number): PointId {
    const field = idFields[0];
    if (!field) return generateId(idSeed, number);
    if (idFields.length > 1) return hashColumns(idFields.map((part) => [part.name, part.read(row)]));
    return inField(field.name, () => toId(field.read(row), idMode));
  }

  return (row, number, context) => {
    if (!isRecord(row)) throw expected("an object with the row's columns", row);

    const point: Point = {
      id: idOf(row, number),
      vectors: toVectors(row, context),
      payload: writesPayload ? toPayload(row, context.changes) : {},
      payloadText: undefined,
      shardKey: undefined,
    };

    const key = shardKey?.read(row);
    if (shardKey && key !== undefined && key !== null)
      point.shardKey = inField(shardKey.name, () => toShardKey(key));
    return point;
  };
}
