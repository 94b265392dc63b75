import { parseJson } from "../../values/parse-json.ts";
import { memberOf } from "../../values/plain-value.ts";
import { toJson } from "../../values/to-json.ts";
import { getKey, isRecord, type JsonObject, type Row, setKey } from "../../values/value.ts";
import { describeValue, expected, inColumn, valueError, wellFormed } from "../../values/value-error.ts";
import type { Point, Vector, VectorKind } from "../point.ts";
import { payloadKey } from "../point-columns.ts";
import type { Mapping, VectorColumn } from "./mapping.ts";
import type { WriteOptions } from "./options.ts";
import { generateId, toId, toShardKey } from "./to-id.ts";
import { type FloatScratch, isVectorObject, toSparse, toVector } from "./to-vector.ts";
import { columnConformers } from "./typed-rows.ts";

/** Over gRPC Qdrant takes no more, and a far deeper payload written over HTTP keeps it from restarting. */
const MAX_PAYLOAD_DEPTH = 32;

/** What is known of the collection that the points are for. */
export interface PointRules {
  kindOf(name: string): VectorKind | undefined;
  /** Throws a value error for a vector that the collection would refuse or change. */
  checkVector(name: string, vector: Vector): void;
}

/** Turns a row into a point, or throws a value error that names the column. `number` seeds a generated id. */
export type RowToPoint = (row: Row, number: number, rules?: PointRules, scratch?: FloatScratch) => Point;

export function createRowToPoint(mapping: Mapping, options: WriteOptions, idSeed: string): RowToPoint {
  const conformers = columnConformers(options.schema, options);
  const writesPayload = options.operation !== "delete" && options.operation !== "update_vectors";

  function addVector(
    point: Point,
    given: string,
    make: (kind: VectorKind | undefined) => Vector,
    rules?: PointRules,
  ): void {
    const name = options.rename_vectors?.get(given) ?? given;
    if (point.vectors.some(([other]) => other === name))
      throw valueError(`the row has two vectors named "${name}"`);

    const vector = make(rules?.kindOf(name));
    rules?.checkVector(name, vector);
    point.vectors.push([name, vector]);
  }

  function addVectors(
    point: Point,
    row: Row,
    { column, indexColumn, name, kind, required }: VectorColumn,
    rules?: PointRules,
    scratch?: FloatScratch,
  ): void {
    const value = getKey(row, column) ?? null;
    const indices = indexColumn === undefined ? null : (getKey(row, indexColumn) ?? null);

    if (value === null && indices === null) {
      if (required)
        throw valueError(
          `the vector is ${getKey(row, column) === null ? "null" : "missing"}; only a named vector may be left out`,
        );
    } else if (indexColumn !== undefined) {
      addVector(point, name, () => toSparse(indices, value), rules);
    } else if (kind !== undefined || !isRecord(value) || isVectorObject(value)) {
      addVector(point, name, (stored) => toVector(value, stored ?? kind, scratch), rules);
    } else {
      for (const [key, member] of Object.entries(value)) {
        if (member === null || member === undefined) continue;
        within(key, () =>
          addVector(point, key || name, (stored) => toVector(member, stored, scratch), rules),
        );
      }
    }
  }

  function addKey(payload: JsonObject, key: string, value: unknown): void {
    if (value === undefined) return;
    if (Object.hasOwn(payload, key))
      throw valueError(
        `"${mapping.spread}" has a key of this name too; rename one, or choose with payload_fields`,
      );
    setKey(payload, wellFormed(key), toJson(value, MAX_PAYLOAD_DEPTH));
  }

  function columnValue(row: Row, column: string): unknown {
    const value = Object.hasOwn(row, column) ? memberOf(row, column) : undefined;
    const conform = conformers.size > 0 && conformers.get(column);
    return conform ? conform(value) : value;
  }

  function addPayload(payload: JsonObject, row: Row): void {
    const { spread, id, taken, pointShape } = mapping;

    if (spread !== undefined) {
      within(spread, () => {
        const keys = toRecord(columnValue(row, spread));
        eachWithin(Object.keys(keys), (key) => addKey(payload, key, memberOf(keys, key)));
      });
    }

    eachWithin(mapping.payload ?? Object.keys(row), (column) => {
      if (mapping.payload || !taken.has(column))
        addKey(payload, pointShape ? payloadKey(column) : column, columnValue(row, column));
    });

    const key = id === undefined ? undefined : getKey(row, id);
    if (
      id !== undefined &&
      mapping.idMode === "hash" &&
      typeof key === "string" &&
      getKey(payload, id) !== key
    ) {
      within(id, () => addKey(payload, id, key));
    }
  }

  return (row, number, rules, scratch) => {
    if (!isRecord(row)) throw expected("an object with the row's columns", row);

    const { id, shardKey } = mapping;
    const point: Point = {
      id:
        id === undefined
          ? generateId(idSeed, number)
          : within(id, () => toId(getKey(row, id), mapping.idMode)),
      vectors: [],
      payload: {},
      shardKey: undefined,
    };

    for (const vector of mapping.vectors)
      within(vector.column, () => addVectors(point, row, vector, rules, scratch));
    if (writesPayload) addPayload(point.payload, row);

    const key = shardKey === undefined ? undefined : getKey(row, shardKey);
    if (shardKey !== undefined && key !== undefined && key !== null)
      point.shardKey = within(shardKey, () => toShardKey(key));
    return point;
  };
}

function within<T>(column: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inColumn(error, column);
  }
}

function eachWithin(columns: readonly string[], work: (column: string) => void): void {
  for (const column of columns) {
    try {
      work(column);
    } catch (error) {
      throw inColumn(error, column);
    }
  }
}

function toRecord(value: unknown): object {
  if (value === null || value === undefined) return {};
  if (value instanceof Map) return toJson(value) as JsonObject;
  if (isRecord(value)) return value;

  let parsed: unknown;
  try {
    parsed = typeof value === "string" ? parseJson(value) : value;
  } catch (error) {
    throw notAnObject(value, ` (${(error as Error).message})`);
  }
  if (parsed === null || isRecord(parsed)) return parsed ?? {};
  throw notAnObject(value);
}

function notAnObject(value: unknown, detail = ""): Error {
  const remedy = "if it is an ordinary column, set point_shape false and name id_field and vector_field";
  return valueError(
    `the payload must be an object or its JSON text, not ${describeValue(value)}${detail}; ${remedy}`,
  );
}
