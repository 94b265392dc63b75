import type { NoticeReport } from "../../../contract/notice.ts";
import { isRecord, type Row } from "../../../values/value.ts";
import { valueError } from "../../../values/value-error.ts";
import { decodeVector } from "../../../vectors/decode-vector.ts";
import { sparseFromMap } from "../../../vectors/sparse-vector.ts";
import type { Point, Vector, VectorKind } from "../../point.ts";
import { writeNotices } from "../notices.ts";
import { inField } from "./in-field.ts";
import { type MappedVector, type Mapping, storedName } from "./mapping.ts";
import type { MappingOptions } from "./mapping-options.ts";
import { isVectorObject, toSparse, toVector, type VectorContext } from "./to-vector.ts";

/** What is known of the collection that the points are for. */
export interface PointRules {
  hasVectors: boolean;
  kindOf(name: string): VectorKind | undefined;
  /** Whether the vector's datatype is uint8, so that each byte of a binary value is one dimension. */
  storesBytes(name: string): boolean;
  /** Throws a value error for a vector that the collection would refuse, and tells how it would change one. */
  checkVector(name: string, vector: Vector): NoticeReport | undefined;
}

export interface PointContext extends VectorContext {
  rules: PointRules;
  /** The rows were read from a collection with their vectors, so a point without one really has none. */
  isCopyOfVectors?: boolean;
  /** The job creates the collection, so a point without a vector erases none. */
  isNewCollection?: boolean;
  /** Every row has every column, so null is the only way to say that a vector is absent. */
  hasFixedColumns?: boolean;
  /** The user has said that the points get no vector. */
  wantsNoVector?: boolean;
}

const NO_VECTOR = writeNotices.vector_missing(
  "Points were written without a vector, although the collection has one; a point with the same id has lost its vector. Name the column with vector_field, or use the operation set_payload to keep the stored vectors.",
);

export function createRowToVectors(
  mapping: Mapping,
  options: MappingOptions,
): (row: Row, context: PointContext) => Point["vectors"] {
  const { operation, vector_encoding: encoding } = options;
  const storesWholePoints = operation === "upsert" || operation === "insert_only";

  function add(
    vectors: Point["vectors"],
    name: string,
    vector: Vector,
    { rules, changes }: PointContext,
  ): void {
    if (vectors.some(([other]) => other === name))
      throw valueError(`the row has two vectors named "${name}"`);

    const change = rules.checkVector(name, vector);
    if (change) changes?.push(change);
    vectors.push([name, vector]);
  }

  function decode(value: unknown, name: string, { rules }: PointContext): unknown {
    if (value instanceof Map) return Object.fromEntries(value);
    if (typeof value !== "string" && !(value instanceof Uint8Array)) return value;
    return decodeVector(value, encoding ?? (rules.storesBytes(name) ? "uint8" : undefined));
  }

  /** Gives false if the row has nothing at all in the vector's place. */
  function addField(
    vectors: Point["vectors"],
    row: Row,
    mapped: MappedVector,
    context: PointContext,
  ): boolean {
    const { field, indexField, dimensions, kind } = mapped;
    const name = storedName(options, mapped.name);
    const given = dimensions ? dimensions.read(row) : field.read(row);
    const indices = indexField?.read(row) ?? null;

    if ((given === null || given === undefined) && indices === null) {
      checkAbsence(row, mapped, given, context);
      return given === null && kind !== undefined;
    }

    const value = decode(given, name, context);
    if (indexField) {
      const list = typeof indices === "string" ? decodeVector(indices) : indices;
      add(vectors, name, toSparse(list, value, context), context);
    } else if (kind === undefined && isRecord(value) && holdsNamedVectors(value)) {
      addNamed(vectors, value, mapped.name, context);
    } else {
      add(vectors, name, toVector(value, context.rules.kindOf(name) ?? kind, context), context);
    }
    return true;
  }

  function addNamed(vectors: Point["vectors"], named: Row, unnamed: string, context: PointContext): void {
    for (const [key, member] of Object.entries(named)) {
      if (member === null || member === undefined) continue;

      const name = storedName(options, key || unnamed);
      inField(key, () => {
        const vector = toVector(decode(member, name, context), context.rules.kindOf(name), context);
        add(vectors, name, vector, context);
      });
    }
  }

  function checkAbsence(
    row: Row,
    { required, kind, name, field }: MappedVector,
    given: unknown,
    context: PointContext,
  ): void {
    if (required) {
      const remedy =
        name === ""
          ? "only a named vector may be left out"
          : `to let rows lack it, map it with vector_fields=${field.name} and vector_names=${name} instead of vector_field and vector_name`;
      throw valueError(`the vector is ${given === null ? "null" : "missing"}; ${remedy}`);
    }
    if (given !== null || kind !== undefined || context.isCopyOfVectors) return;
    if (!context.isNewCollection && !context.rules.hasVectors) return;

    // A table or a CSV file has only null for a point without a vector, and such a backup must restore whole.
    const isBackup = Object.hasOwn(row, "payload") && (context.hasFixedColumns || !context.rules.hasVectors);
    if (context.isNewCollection && isBackup) return;
    throw valueError(
      "the vector is null, which would erase a stored one; use the operation set_payload to change only the payload, write {} in JSON for a point without a vector, or restore a table of points with the mode overwrite",
    );
  }

  return (row, context) => {
    const vectors: Point["vectors"] = [];
    let stated = false;

    for (const mapped of mapping.vectors) {
      if (inField(mapped.field.name, () => addField(vectors, row, mapped, context))) stated = true;
    }
    if (
      !stated &&
      storesWholePoints &&
      context.rules.hasVectors &&
      !context.isCopyOfVectors &&
      !context.wantsNoVector
    )
      context.changes?.push(NO_VECTOR);
    return vectors;
  };
}

function holdsNamedVectors(value: Row): boolean {
  return !isVectorObject(value) && !sparseFromMap(value)?.indices.length;
}
