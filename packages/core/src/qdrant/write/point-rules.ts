import { valueError } from "../../values/value-error.ts";
import {
  type CollectionDescription,
  section,
  strictLimits,
  type VectorSpec,
  vectorSpecs,
} from "../collection.ts";
import { sumOfSquares, type Vector, vectorKind } from "../point.ts";
import type { PointRules } from "./row-to-point.ts";

const KIND_NAMES = { dense: "a dense vector", sparse: "a sparse vector", multi: "a multivector" };
const MAX_FLOAT16 = 65_504;
/** Qdrant takes a multivector of fewer floats than this. */
const MAX_MULTI_FLOATS = 1024 * 1024;

export function vectorLabel(name: string): string {
  return name === "" ? "unnamed vector" : `vector "${name}"`;
}

/**
 * Checks vectors against a collection before they are sent. Qdrant applies a random part of a batch that holds
 * a bad one, says nothing with `wait=false`, and clamps what its datatype cannot hold.
 */
export function createPointRules(description: CollectionDescription): PointRules {
  const specs = vectorSpecs(description.config);
  const strict = strictLimits(description);

  const checks = new Map(
    [...specs].map(([name, spec]) => {
      const { max_length = Infinity } = section(section(strict, "sparse_config"), name);
      const { max_vectors = Infinity } = section(section(strict, "multivector_config"), name);
      return [name, vectorCheck(name, spec, Number(spec.kind === "sparse" ? max_length : max_vectors))];
    }),
  );

  return {
    kindOf: (name) => specs.get(name)?.kind,
    checkVector(name, vector) {
      const check = checks.get(name);
      if (check) return check(vector);

      const known = [...specs.keys()].map(vectorLabel).join(", ") || "none";
      throw valueError(
        `the collection has no ${vectorLabel(name)} (it has: ${known}); name one with vector_name, vector_names or rename_vectors`,
      );
    },
  };
}

function vectorCheck(
  name: string,
  { kind, params }: VectorSpec,
  maxLength: number,
): (vector: Vector) => void {
  const size = Number(params.size);
  const checkValues = valueCheck(params.datatype, params.distance);

  const checkRow = (floats: Float32Array) => {
    if (floats.length !== size)
      throw valueError(
        `the collection's ${vectorLabel(name)} has ${size} dimensions, but this has ${floats.length}`,
      );
    checkValues?.(floats);
  };
  const checkLength = (length: number, unit: string) => {
    if (length > maxLength)
      throw valueError(
        `the vector has ${length} ${unit}, and the collection's strict mode allows ${maxLength}`,
      );
  };

  return (vector) => {
    if (vectorKind(vector) !== kind) {
      throw valueError(
        `the collection's ${vectorLabel(name)} is ${KIND_NAMES[kind]}, but this is ${KIND_NAMES[vectorKind(vector)]}`,
      );
    }

    if (vector instanceof Float32Array) return checkRow(vector);
    if (!Array.isArray(vector)) return checkLength(vector.indices.length, "indices");

    checkLength(vector.length, "rows");
    if (vector.length * size >= MAX_MULTI_FLOATS)
      throw valueError(`Qdrant takes multivectors of under ${MAX_MULTI_FLOATS} floats`);
    for (const row of vector) checkRow(row);
  };
}

function valueCheck(datatype: unknown, distance: unknown): ((floats: Float32Array) => void) | undefined {
  const requireAll = (fits: (value: number) => boolean, range: string) => (floats: Float32Array) => {
    const at = floats.findIndex((value) => !fits(value));
    if (at >= 0)
      throw valueError(`element ${at} is ${floats[at]}, but the collection stores ${datatype}: ${range}`);
  };

  if (datatype === "uint8")
    return requireAll((value) => (value & 0xff) === value, "whole numbers from 0 to 255");
  // A cosine vector is scaled to length 1 before it is narrowed, so only its length matters.
  if (distance === "Cosine") return checkScalable;
  if (datatype === "float16")
    return requireAll((value) => Math.abs(value) <= MAX_FLOAT16, `at most ${MAX_FLOAT16}`);
  return undefined;
}

/** Qdrant sums the squares in float32, and stores zeros if that overflows. */
function checkScalable(floats: Float32Array): void {
  if (Math.fround(sumOfSquares(floats)) < Infinity) return;
  throw valueError(
    "the vector is too long for Qdrant to scale for the distance Cosine; divide it by its length first",
  );
}
